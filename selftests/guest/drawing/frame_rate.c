// SPDX-License-Identifier: GPL-2.0-only
/*
 * Drawing faster than a 400 kHz bus. The times are the guest's virtual ones, in
 * which an instruction takes a nanosecond, so they repeat on any machine.
 */

#include "lib/harness.h"
#include "lib/pace.h"

/* The figures are those of a kernel without KASAN and lockdep, which these allow for. */
#define DEBUG_RATE	0.8
#define DEBUG_LAG_MS	8

static bool on_debug_kernel(void)
{
	return !strcmp(getenv("KERNEL") ?: "", "debug");
}

static const struct {
	const char *name;
	bool noise;
	double frames_per_second;
} rates[] = {
	{ "noise", true, 42 },
	{ "small_changes", false, 193 },
};

TEST_EACH(reaches_the_rate_in_the_readme, rates)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_I2C, 0));
	double seen = pace_measure(panel, row->noise, 3000).frames_per_second;
	double least = row->frames_per_second * (on_debug_kernel() ? DEBUG_RATE : 0.98);

	note("%.1f frames a second", seen);
	expect(seen >= least, "expected at least %.1f frames a second", least);
}

/* "make bench" takes the same figure of ssd130x, whose last picture waits over 70 ms. */
TEST(the_last_picture_waits_only_for_the_frame_in_flight_and_its_own)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_I2C, 0));
	double most = 2.1 * 1000 * FULL_FRAME_CLOCKS / PACE_HZ + on_debug_kernel() * DEBUG_LAG_MS;
	double seen = pace_worst_lag_ms(panel);

	note("%.1f ms at worst", seen);
	expect(seen <= most, "expected at most %.1f ms", most);
}
