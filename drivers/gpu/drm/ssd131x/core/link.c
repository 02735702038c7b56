// SPDX-License-Identifier: GPL-2.0-only
/*
 * Packing of commands and data into as few messages as the bus allows. The
 * datasheets do not say what the end of a message does to half a command, so
 * a command always travels whole.
 */

#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include <drm/drm_print.h>

#include "link.h"

/* The most that printk() formats at once. */
#define SSD131X_LOG_BYTES	64U

/* "ssd131x-model --dmesg" plays these lines. */
static void ssd131x_link_log(struct ssd131x_link *link, const char *kind, const u8 *bytes,
			     unsigned int len)
{
	unsigned int i;

	for (i = 0; i < len; i += SSD131X_LOG_BYTES)
		DRM_DEV_DEBUG_DRIVER(link->bus->dev, "%s %u/%u: %*ph\n", kind, i, len,
				     min(len - i, SSD131X_LOG_BYTES), bytes + i);
}

/*
 * Send @len bytes of the payload, after the first @lead bytes of the queue. Returns
 * @len, or 0 after a failure or if the bus wants fewer.
 */
static unsigned int ssd131x_link_send(struct ssd131x_link *link, bool data, unsigned int lead,
				      unsigned int len)
{
	struct ssd131x_bus *bus = link->bus;
	int ret = lead ? bus->write_led(bus, link->queue, lead, len) : bus->write(bus, data, len);

	if (!ret) {
		link->bytes += lead + len;
		return len;
	}

	if (ret != -EMSGSIZE || bus->costs.max_bytes >= 2 * lead + len) {
		DRM_DEV_DEBUG_DRIVER(bus->dev, "failed: %d\n", ret);
		link->error = ret;
		WRITE_ONCE(link->failures, link->failures + 1);
	}

	return 0;
}

/*
 * A message that is sent again may find the chip waiting for the arguments of a
 * command in it. So it begins with bytes that complete that command, and then
 * gives it the right ones. Returns how many.
 */
static unsigned int ssd131x_link_guard(struct ssd131x_bus *bus)
{
	unsigned int len = bus->costs.max_bytes - SSD131X_MIN_PAYLOAD;

	if (!bus->costs.repeats)
		return 0;

	len = min_t(unsigned int, len, SSD131X_MIN_PAYLOAD - 1);
	memset(bus->payload, SSD131X_NOP, len);
	return len;
}

/* Send the queued commands, and return the first error since ssd131x_link_finish(). */
int ssd131x_link_flush(struct ssd131x_link *link)
{
	struct ssd131x_bus *bus = link->bus;
	unsigned int done = 0;

	while (done < link->queued && !link->error) {
		unsigned int guard = ssd131x_link_guard(bus);
		unsigned int end = min(link->queued, done + bus->costs.max_bytes - guard);

		while (end < link->queued && !link->starts[end])
			end--;

		memcpy(bus->payload + guard, link->queue + done, end - done);
		if (!ssd131x_link_send(link, false, 0, guard + end - done))
			continue;

		if (drm_debug_enabled(DRM_UT_DRIVER))
			ssd131x_link_log(link, "commands", link->queue + done, end - done);
		done = end;
	}

	link->queued = 0;
	return link->error;
}

/* Flush, and start the next sequence with no error. */
int ssd131x_link_finish(struct ssd131x_link *link)
{
	int ret = ssd131x_link_flush(link);

	link->error = 0;
	return ret;
}

/* Queue one command of at most SSD131X_MIN_PAYLOAD bytes. */
void ssd131x_link_command(struct ssd131x_link *link, const u8 *command, unsigned int len)
{
	unsigned int i;

	if (link->queued + len > SSD131X_LINK_QUEUE)
		ssd131x_link_flush(link);

	for (i = 0; i < len; i++) {
		link->starts[link->queued] = !i;
		link->queue[link->queued++] = command[i];
	}
}

/* Fill the payload with @len bytes of @window, from its byte @first on. */
static const u8 *ssd131x_link_gather(struct ssd131x_link *link, const struct ssd131x_image *image,
				     const struct ssd131x_window *window, unsigned int first,
				     unsigned int len)
{
	unsigned int width = window->col1 - window->col0 + 1;
	unsigned int page = window->page0 + first / width;
	unsigned int col = first % width;
	u8 *payload = link->bus->payload;
	unsigned int filled, run;

	for (filled = 0; filled < len; filled += run, page++, col = 0) {
		run = min(len - filled, width - col);
		memcpy(payload + filled, &image->bytes[page][window->col0 + col], run);
	}

	return payload;
}

/* Send those bytes after the queued commands, in one message. Returns as ssd131x_link_send(). */
static unsigned int ssd131x_link_piece(struct ssd131x_link *link, const struct ssd131x_image *image,
				       const struct ssd131x_window *window, unsigned int first,
				       unsigned int len)
{
	ssd131x_link_gather(link, image, window, first, len);
	if (!ssd131x_link_send(link, true, link->queued, len))
		return 0;

	/* The bus may have spoiled the payload. */
	if (drm_debug_enabled(DRM_UT_DRIVER)) {
		ssd131x_link_log(link, "commands", link->queue, link->queued);
		ssd131x_link_log(link, "data", ssd131x_link_gather(link, image, window, first, len),
				 len);
	}

	link->queued = 0;
	return len;
}

/* Send the queued commands, and then @window of @image, page by page. */
void ssd131x_link_data(struct ssd131x_link *link, const struct ssd131x_image *image,
		       const struct ssd131x_window *window)
{
	unsigned int width = window->col1 - window->col0 + 1;
	unsigned int total = width * (window->page1 - window->page0 + 1);
	unsigned int done, len;

	for (done = 0; done < total; done += len) {
		if (!ssd131x_shares(&link->bus->costs, link->queued, total))
			ssd131x_link_flush(link);
		if (link->error)
			return;

		len = ssd131x_link_piece(link, image, window, done,
					 min(total - done, link->bus->costs.max_bytes));
	}
}

/*
 * Send the queued address with as much of @window, a part of one page, as fits in
 * the same message. Returns how many bytes that were, which may be none.
 */
unsigned int ssd131x_link_addressed(struct ssd131x_link *link, const struct ssd131x_image *image,
				    const struct ssd131x_window *window)
{
	unsigned int width = window->col1 - window->col0 + 1;
	unsigned int len = min(width, ssd131x_addressed_room(&link->bus->costs));

	len = ssd131x_link_piece(link, image, window, 0, len);
	link->queued = 0;

	return len;
}
