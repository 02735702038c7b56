// SPDX-License-Identifier: GPL-2.0-only
/* The scenes of the recording. Each driver gets the same pictures at the same times. */

#include "bench.h"
#include "lib/pace.h"

#define FILM_MS		400
#define LEAD_IN_MS	15
#define SETTLE_MS	500

/* One word that fills a panel of 128x32 */
static void draw_word(struct picture *picture, unsigned int frame)
{
	static const char *const words[] = { "Playlist", "Podcasts", "Language", "Settings" };
	struct picture small;

	picture_init(&small, picture->width / 2, picture->height / 4);
	draw_text(&small, 0, 0, words[frame % ARRAY_SIZE(words)]);
	for (unsigned int y = 0; y < picture->height; y++)
		for (unsigned int x = 0; x < picture->width; x++)
			picture->pixel[y][x] = small.pixel[y / 4][x / 2];
}

static void shoot(struct panel *panel, void (*draw)(struct picture *picture, unsigned int frame),
		  unsigned int frame_ms, const char *path)
{
	struct picture picture;
	uint64_t start;
	int log;

	panel_picture(panel, &picture);
	draw(&picture, 0);
	fb_write(panel_fb(panel), &picture);
	sleep_ms(SETTLE_MS);
	board_set(panel->board, "realtime", 1);

	board_mark(panel->board, "start");
	start = now_ns();
	for (unsigned int frame = 0; frame < FILM_MS / frame_ms; frame++) {
		panel_picture(panel, &picture);
		draw(&picture, frame + 1);
		sleep_until(start + (LEAD_IN_MS + frame * frame_ms) * NS_PER_MS);
		fb_write(panel_fb(panel), &picture);
	}
	sleep_until(start + (LEAD_IN_MS + FILM_MS) * NS_PER_MS);
	board_mark(panel->board, "end");
	sleep_ms(SETTLE_MS);
	expect_glass(panel, &picture);

	log = expect_ok(open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644));
	expect_ok(dprintf(log, "%s\n", board_log(panel->board)));
	close(log);
}

void film_words(struct panel *panel, const char *path)
{
	shoot(panel, draw_word, 100, path);
}

void film_menu(struct panel *panel, const char *path)
{
	shoot(panel, scenes[SCENE_MENU].draw, 50, path);
}
