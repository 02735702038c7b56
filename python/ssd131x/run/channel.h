/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CHANNEL_H
#define CHANNEL_H

#include <linux/i2c.h>
#include <stddef.h>

#define LONGEST_MESSAGE	8192

#pragma GCC visibility push(hidden)
void channel_open(void);
int channel_panel(int bus, unsigned long address);
int channel_transfer(int panel, const struct i2c_msg *msgs, size_t count);
#pragma GCC visibility pop

#endif
