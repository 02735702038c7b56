/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_FAULT_H
#define SSD131X_FAULT_H

#include <linux/ktime.h>
#include <linux/ratelimit.h>

struct device;

/* An outage: a run of failed attempts to reach the chip. */
struct ssd131x_fault {
	unsigned int attempts;			/* 0 while all is well */
	ktime_t since;
	ktime_t retry_at;
	bool reported;				/* so the log should hear of the end */
	struct ratelimit_state ratelimit;	/* keeps a loose wire from flooding the log */
};

void ssd131x_fault_init(struct ssd131x_fault *fault);
void ssd131x_fault_record(struct ssd131x_fault *fault, struct device *dev, int result,
			  ktime_t began);

#endif
