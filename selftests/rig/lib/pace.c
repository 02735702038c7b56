// SPDX-License-Identifier: GPL-2.0-only

#include "harness.h"
#include "pace.h"

#define DRAW_MS		5
#define SETTLE_MS	500

void sleep_until(uint64_t time)
{
	uint64_t now = now_ns();

	if (now < time)
		usleep((time - now) / 1000);
}

static void draw(struct picture *picture, bool noise, unsigned int frame)
{
	if (noise)
		picture_random(picture, frame);
	else
		for (unsigned int y = 0; y < 8; y++)
			picture->pixel[y][0] = frame % 251 >> y & 1;
}

struct pace pace_measure(struct panel *panel, bool noise, unsigned int ms)
{
	const struct model_watch *watch = model_watch(panel->model);
	struct fb *fb = panel_fb(panel);
	uint64_t start, drawn, end;
	struct picture picture;
	unsigned int frame = 0;
	double frames;

	panel_picture(panel, &picture);
	fb_store(fb, &picture);
	expect_glass_within(panel, &picture, 3000);
	sleep_ms(SETTLE_MS);

	board_set(panel->board, "i2c_hz", PACE_HZ);
	board_set(panel->board, "realtime", 1);
	panel_traffic(panel);
	model_watch_start(panel->model);

	start = now_ns();
	do {
		sleep_ms(DRAW_MS);
		draw(&picture, noise, ++frame);
		fb_store(fb, &picture);
		drawn = now_ns();
	} while (drawn < start + ms * NS_PER_MS);

	/* Looking takes time from the driver, so not yet. */
	sleep_ms(SETTLE_MS);
	expect_glass(panel, &picture);
	board_set(panel->board, "realtime", 0);

	end = watch->last_change > drawn ? watch->last_change : drawn;
	frames = noise ? panel_traffic(panel).ram_bytes * 8.0 / (panel->width * panel->height) :
			 watch->changes;

	return (struct pace){ frames * 1e9 / (end - start), (end - drawn) / 1e6 };
}

double pace_worst_lag_ms(struct panel *panel)
{
	double worst = 0;

	for (unsigned int ms = 200; ms < 260; ms += 5) {
		double lag_ms = pace_measure(panel, true, ms).lag_ms;

		worst = lag_ms > worst ? lag_ms : worst;
	}

	return worst;
}
