// SPDX-License-Identifier: GPL-2.0-only
/* A board's SPI controller, with one chip select. */

#include <linux/mm.h>
#include <linux/property.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>

#include "stub.h"

/* What a transfer is assumed to take on a real controller, beside its clocks. */
#define STUB_SPI_SETUP_NS	(20 * NSEC_PER_USEC)

static size_t stub_spi_words(const struct spi_transfer *xfer)
{
	return xfer->bits_per_word > 8 ? xfer->len / 2 : xfer->len;
}

/* The last of the transfers from @xfer on that make one line of the log */
static struct spi_transfer *stub_spi_run(struct spi_message *message, struct spi_transfer *xfer,
					 size_t *words)
{
	for (*words = 0;;) {
		struct spi_transfer *next = list_next_entry(xfer, transfer_list);

		*words += stub_spi_words(xfer);
		if (list_is_last(&xfer->transfer_list, &message->transfers) || xfer->cs_change ||
		    xfer->rx_buf || next->rx_buf || !xfer->tx_buf || !next->tx_buf ||
		    next->bits_per_word != xfer->bits_per_word || next->speed_hz != xfer->speed_hz)
			return xfer;
		xfer = next;
	}
}

static void stub_spi_log_write(struct stub_log *log, const struct stub_transfer *transfer,
			       struct spi_transfer *xfer, u32 mode)
{
	size_t left = transfer->heard ? transfer->delivered : 0;

	stub_log_begin(log, transfer->start, "spi %llu %u %u %u %s", transfer->end, xfer->speed_hz,
		       mode, xfer->bits_per_word, left ? "" : "-");
	for (; left; xfer = list_next_entry(xfer, transfer_list)) {
		size_t count = min(left, stub_spi_words(xfer));

		stub_log_words(log, xfer->tx_buf, count, xfer->bits_per_word);
		left -= count;
	}
	stub_log_end(log, transfer->spoiled ? " failed" : "");
}

/* Whether the chip select stays low for a word's time after @xfer is said to have ended. */
static bool stub_spi_lingers(struct spi_transfer *xfer)
{
	u64 ns = max(spi_delay_to_ns(&xfer->delay, xfer), 0);

	return ns >= xfer->bits_per_word * (NSEC_PER_SEC / xfer->speed_hz);
}

static int stub_spi_send(struct stub_board *board, struct spi_device *spi,
			 struct spi_transfer *first, struct spi_transfer *last, size_t words)
{
	struct stub_transfer transfer;

	if (words && READ_ONCE(board->set.spi_ends_early) && !stub_spi_lingers(last))
		words--;

	stub_wire_begin(board, &transfer, words);
	stub_wire_sender(board, transfer.start, &spi->dev);
	stub_wire_wait(board, &transfer, STUB_SPI_SETUP_NS,
		       (u64)transfer.delivered * first->bits_per_word, first->speed_hz);
	if (first->tx_buf)
		stub_spi_log_write(&board->log, &transfer, first, spi->mode & SPI_MODE_X_MASK);
	if (first->rx_buf) {
		memset(first->rx_buf, 0, first->len);
		stub_log_begin(&board->log, transfer.start, "spi-read %llu %u %zu", transfer.end,
			       first->speed_hz, transfer.delivered);
		stub_log_end(&board->log, "");
	}
	stub_wire_end(board);

	if (transfer.spoiled)
		return transfer.fault == STUB_FAULT_TIMEOUT ? -ETIMEDOUT : -EIO;

	return 0;
}

static size_t stub_spi_max_transfer_size(struct spi_device *spi)
{
	struct stub_board *board = spi_controller_get_devdata(spi->controller);

	return READ_ONCE(board->set.spi_max_transfer) ?: SIZE_MAX;
}

static int stub_spi_check(struct stub_board *board, struct spi_message *message)
{
	struct spi_transfer *xfer;

	list_for_each_entry(xfer, &message->transfers, transfer_list) {
		const void *buffer = xfer->tx_buf;

		dev_WARN_ONCE(&message->spi->dev,
			      buffer && (!virt_addr_valid(buffer) || object_is_on_stack(buffer)),
			      "an SPI buffer that is not DMA-safe\n");

		if (xfer->len > stub_spi_max_transfer_size(message->spi)) {
			mutex_lock(&board->wire);
			board->set.too_long++;
			mutex_unlock(&board->wire);
			return -EMSGSIZE;
		}
	}

	return 0;
}

static int stub_spi_transfer_message(struct spi_controller *controller,
				     struct spi_message *message)
{
	struct stub_board *board = spi_controller_get_devdata(controller);
	struct spi_transfer *xfer;
	int ret;

	ret = stub_spi_check(board, message);
	if (ret)
		goto out;

	list_for_each_entry(xfer, &message->transfers, transfer_list) {
		struct spi_transfer *first = xfer;
		size_t words;

		xfer = stub_spi_run(message, first, &words);
		ret = stub_spi_send(board, message->spi, first, xfer, words);
		if (ret)
			break;
		message->actual_length += first->bits_per_word > 8 ? 2 * words : words;
	}

out:
	message->status = ret;
	spi_finalize_current_message(controller);

	/* The status tells the caller. An error here would only add two lines to the log. */
	return 0;
}

void stub_spi_update(struct stub_board *board)
{
	board->spi->bits_per_word_mask = board->set.spi_8bit_only ? SPI_BPW_MASK(8) :
								    SPI_BPW_RANGE_MASK(8, 9);
}

int stub_spi_add(struct stub_board *board)
{
	struct spi_controller *controller;
	int ret;

	controller = devm_spi_alloc_host(board->dev, 0);
	if (!controller)
		return -ENOMEM;

	board->spi = controller;
	spi_controller_set_devdata(controller, board);
	device_set_node(&controller->dev, device_get_named_child_node(board->dev, "spi"));
	controller->num_chipselect = 1;
	controller->mode_bits = SPI_MODE_X_MASK;
	controller->max_speed_hz = 125000000;
	controller->max_transfer_size = stub_spi_max_transfer_size;
	controller->transfer_one_message = stub_spi_transfer_message;
	stub_spi_update(board);

	ret = devm_spi_register_controller(board->dev, controller);
	if (ret)
		return ret;

	board->set.spi_bus = controller->bus_num;

	return 0;
}
