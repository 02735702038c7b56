// SPDX-License-Identifier: GPL-2.0-only
/*
 * Packing of commands and data into as few messages as the bus allows. The
 * datasheets do not say what the end of a message does to half a command, so
 * a command always travels whole.
 */

#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "link.h"

/* Returns how many bytes went out: none after a failure, or if the bus wants fewer. */
static unsigned int ssd131x_link_send(struct ssd131x_link *link, bool data, unsigned int len)
{
	struct ssd131x_bus *bus = link->bus;
	int ret = bus->write(bus, data, len);

	if (!ret) {
		link->bytes += len;
		return len;
	}

	if (ret != -EMSGSIZE || bus->costs.max_bytes >= len) {
		link->error = ret;
		WRITE_ONCE(link->failures, link->failures + 1);
	}

	return 0;
}

/* Send the queued commands, and return the first error since ssd131x_link_finish(). */
int ssd131x_link_flush(struct ssd131x_link *link)
{
	struct ssd131x_bus *bus = link->bus;
	unsigned int done = 0;

	while (done < link->queued && !link->error) {
		unsigned int end = min(link->queued, done + bus->costs.max_bytes);

		while (end < link->queued && !link->starts[end])
			end--;

		memcpy(bus->payload, link->queue + done, end - done);
		done += ssd131x_link_send(link, false, end - done);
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

/* Send the queued commands, and then @window of @image, page by page. */
void ssd131x_link_data(struct ssd131x_link *link, const struct ssd131x_image *image,
		       const struct ssd131x_window *window)
{
	unsigned int width = window->col1 - window->col0 + 1;
	unsigned int total = width * (window->page1 - window->page0 + 1);
	struct ssd131x_bus *bus = link->bus;
	unsigned int done = 0;

	ssd131x_link_flush(link);

	while (done < total && !link->error) {
		unsigned int len = min(total - done, bus->costs.max_bytes);
		unsigned int page = window->page0 + done / width;
		unsigned int col = done % width;
		unsigned int filled, run;

		for (filled = 0; filled < len; filled += run, page++, col = 0) {
			run = min(len - filled, width - col);
			memcpy(bus->payload + filled, &image->bytes[page][window->col0 + col], run);
		}

		done += ssd131x_link_send(link, true, len);
	}
}
