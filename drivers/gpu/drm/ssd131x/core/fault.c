// SPDX-License-Identifier: GPL-2.0-only
/* When to try again after a failure, and what to tell the log. */

#include <linux/device.h>

#include "state.h"

#define SSD131X_RETRY_FIRST_MS		10
/* Leaves time to bring the picture back within a second of the bus. */
#define SSD131X_RETRY_PROMPT_MS		600
#define SSD131X_RETRY_LONGEST_MS	3000

/*
 * The pause grows with the outage. An attempt that nobody acknowledges holds the
 * bus for one byte, so those stay prompt. One that times out holds it for a
 * second, and other devices should then have it three quarters of the time.
 */
static s64 ssd131x_fault_pause_ms(s64 outage_ms, s64 attempt_ms)
{
	s64 longest = clamp_t(s64, 3 * attempt_ms, SSD131X_RETRY_PROMPT_MS,
			      SSD131X_RETRY_LONGEST_MS);

	return clamp_t(s64, outage_ms >> 1, SSD131X_RETRY_FIRST_MS, longest);
}

/* Note the @result of an attempt that started at @began. */
void ssd131x_fault_record(struct ssd131x_core *core, int result, ktime_t began)
{
	struct ssd131x_fault *fault = &core->fault;
	ktime_t now = ktime_get();
	s64 outage_ms = fault->attempts ? ktime_ms_delta(now, fault->since) : 0;

	if (!result) {
		if (fault->reported)
			dev_info(core->dev, "recovered after %lld ms\n", outage_ms);
		fault->reported = false;
		fault->attempts = 0;
		return;
	}

	if (!fault->attempts++) {
		fault->since = now;
		fault->reported = __ratelimit(&fault->ratelimit);
		if (fault->reported)
			dev_err(core->dev, "cannot reach the panel (%pe), and will keep trying\n",
				ERR_PTR(result));
	}

	fault->retry_at = ktime_add_ms(now, ssd131x_fault_pause_ms(outage_ms,
								   ktime_ms_delta(now, began)));
}
