/* SPDX-License-Identifier: GPL-2.0-only */
/* What the planner and the link must agree on: the price of a message, and what may share one. */
#ifndef SSD131X_COSTS_H
#define SSD131X_COSTS_H

#include <linux/types.h>

/* How long the bus takes. */
struct ssd131x_costs {
	u64 message_ns;		/* for each message, beside its bytes */
	u64 byte_ns;		/* for a command or RAM byte; not 0 */
	unsigned int max_bytes;	/* of those in one message; at least 8 */
	bool mixes;		/* commands may lead data, at twice their length */
	bool repeats;		/* a message that was cut short may be sent again, unreported */
};

/* What a message costs on an ordinary I2C bus. */
#define SSD131X_MESSAGE_BYTES	3

static inline bool ssd131x_dear(const struct ssd131x_costs *costs)
{
	return costs->message_ns > SSD131X_MESSAGE_BYTES * costs->byte_ns;
}

/*
 * Whether @commands bytes and then @bytes of data go in one message. That is quicker
 * if the commands take less time than a message. If they break even it spares the
 * CPU, but their clocks would swell a very short write.
 */
static inline bool ssd131x_shares(const struct ssd131x_costs *costs, unsigned int commands,
				  unsigned int bytes)
{
	u64 ns = commands * costs->byte_ns;

	if (!costs->mixes || 2 * commands + bytes > costs->max_bytes)
		return false;

	return bytes < 8 ? ns < costs->message_ns : ns <= costs->message_ns;
}

/*
 * Data that is sent again would land where the first attempt left the pointer. So on
 * a bus that repeats, each message of data is led by its whole address in page mode.
 * Those commands have no arguments, and may be cut anywhere.
 */
#define SSD131X_ADDRESS_BYTES	3

static inline unsigned int ssd131x_addressed_room(const struct ssd131x_costs *costs)
{
	return costs->max_bytes - 2 * SSD131X_ADDRESS_BYTES;
}

#endif
