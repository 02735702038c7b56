/* SPDX-License-Identifier: GPL-2.0-only */
/* What the two halves of the I2C module share. */
#ifndef SSD131X_ADAPTER_H
#define SSD131X_ADAPTER_H

#include <linux/time64.h>
#include <linux/workqueue.h>

#include "core/core.h"

/* The control bytes */
#define SSD131X_I2C_COMMANDS	0x00
#define SSD131X_I2C_DATA	0x40
#define SSD131X_I2C_ONE_COMMAND	0x80	/* Co: after one byte comes another control byte */

/* How long a message with a payload of @len bytes took. */
struct ssd131x_timing {
	unsigned int len;
	u64 ns;
};

struct ssd131x_adapter {
	struct ssd131x_bus bus;
	u8 *message;			/* the control byte, and the payload after it */
	unsigned int len;		/* of that payload */
	bool smbus;			/* it can only do SMBus transfers */
	bool no_ack;			/* the module cannot acknowledge */

	bool known;			/* by its name, so its limit needs no trial */
	unsigned int declared_max;	/* the longest payload, before it refused any */
	unsigned int suspect_len;	/* a payload that has failed once, or 0 */
	unsigned int failed_len;	/* a payload that seems too long, or 0 */
	time64_t short_secs;		/* for how long messages were last shortened */
	time64_t short_until;		/* when to try declared_max again */

	struct ssd131x_timing quickest;
	struct ssd131x_timing densest;	/* the least time for each byte */

	bool interruptible;		/* a signal ends a transfer, so a worker makes them */
	struct work_struct work;
	int (*job)(struct ssd131x_adapter *adapter);
	int result;
};

int ssd131x_adapter_init(struct ssd131x_adapter *adapter, unsigned int max_message);
int ssd131x_adapter_write(struct ssd131x_adapter *adapter, u8 control, unsigned int len);
int ssd131x_adapter_read(struct ssd131x_adapter *adapter);

#endif
