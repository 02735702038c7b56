/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_LINK_H
#define SSD131X_LINK_H

#include "core.h"

#define SSD131X_LINK_QUEUE	64

struct ssd131x_link {
	struct ssd131x_bus *bus;
	u8 queue[SSD131X_LINK_QUEUE];
	bool starts[SSD131X_LINK_QUEUE];	/* whether a command starts there */
	unsigned int queued;
	/* the first of a sequence; nothing is sent after it */
	int error;
	u64 bytes;				/* sent in all */
	unsigned long failures;			/* messages that failed in all */
};

void ssd131x_link_command(struct ssd131x_link *link, const u8 *command, unsigned int len);
void ssd131x_link_data(struct ssd131x_link *link, const struct ssd131x_image *image,
		       const struct ssd131x_window *window);
unsigned int ssd131x_link_addressed(struct ssd131x_link *link, const struct ssd131x_image *image,
				    const struct ssd131x_window *window);
int ssd131x_link_flush(struct ssd131x_link *link);
int ssd131x_link_finish(struct ssd131x_link *link);

#endif
