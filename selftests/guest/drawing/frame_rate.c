// SPDX-License-Identifier: GPL-2.0-only
/*
 * Drawing faster than a 400 kHz bus. The times are the guest's virtual ones, in
 * which an instruction takes a nanosecond, so they repeat on any machine.
 */

#include <sys/param.h>

#include "lib/film.h"
#include "lib/harness.h"
#include "lib/pace.h"
#include "lib/scenes.h"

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
	enum known_module module;
} rates[] = {
	{ "noise", true, 42, SSD1315_128X64 },
	{ "small_changes", false, 193, SSD1315_128X64 },
	{ "small_changes_on_short_glass", false, 193, SSD1315_128X32 },
};

TEST_EACH(reaches_the_rate_in_the_readme, rates)
{
	struct panel *panel = panel_plug(module_on(row->module, MODEL_I2C, 0));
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

/* One update, with the two frames for which it waits */
#define LONGEST_UPDATE_MS	27

/*
 * The menu takes a step in every fourth drawing, so that two steps are still a glide. The
 * module 128x32 has a long precharge, with which two frames of an SSD1315 may take 13.5 ms.
 * Its picture takes 11.9 ms, and so it cannot reach 40 frames a second.
 */
static const struct {
	const char *name;
	enum known_module module;
	enum scene_id scene;
	unsigned int drawings_a_step;
	enum verdict worst;
	double frames_per_second;
} races[] = {
	{ "gliding", SSD1315_128X64, SCENE_MENU, 4, FRAME_HALF_DRAWN, 40 },
	{ "flips", ADAFRUIT_PIOLED, SCENE_NOISE, 1, FRAME_JOINED, 40 },
	{ "flips_of_slow_frames", SSD1315_128X32, SCENE_NOISE, 1, FRAME_JOINED, 39 },
};

/* The runs end at different points of an update, and the last is long enough to give a rate. */
TEST_EACH(a_program_that_draws_200_times_a_second_loses_frames_and_has_no_lag, races)
{
	static const unsigned int counts[] = { 17, 21, 25, 29, 33, 4 * SCENE_FRAMES + 1 };
	struct panel *panel = panel_plug(module_on(row->module, MODEL_I2C, 0));
	double least = row->frames_per_second * (on_debug_kernel() ? DEBUG_RATE : 1);
	double rate = 0, lag_ms = 0;
	const struct scene *scene = &scenes[row->scene];
	struct picture first;

	panel_picture(panel, &first);
	scene->draw(&first, 0);
	for (size_t run = 0; run < ARRAY_SIZE(counts); run++) {
		uint64_t start, end;
		struct film *film;

		panel_show(panel, &first);
		film = film_start(panel);
		start = now_ns();
		for (unsigned int i = 0; i < counts[run]; i++) {
			sleep_until(start + i * 5 * NS_PER_MS);
			panel_picture(panel, &film->picture);
			scene->draw(&film->picture, 1 + i / row->drawings_a_step);
			film_draw(film);
		}
		expect_no_frame_worse(film_finish(film), row->worst);
		end = panel_traffic(panel).last_byte;
		lag_ms = MAX(lag_ms, (end - film->drawn) / 1e6);
		rate = judge_arrivals(film->judge) * 1e9 / (end - start);
	}

	note("%.1f frames a second, and the last waits %.1f ms at worst", rate, lag_ms);
	expect(rate >= least, "expected at least %.1f frames a second", least);
	expect_range(lag_ms, 0, 2 * LONGEST_UPDATE_MS + on_debug_kernel() * DEBUG_LAG_MS);
}
