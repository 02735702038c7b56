// SPDX-License-Identifier: GPL-2.0-only

#include "film.h"
#include "harness.h"
#include "motion.h"

/* Longer than any update, with the frames that its start line may need */
#define SETTLE_MS	300

struct judge *judge_panel(struct panel *panel)
{
	struct picture shown;

	panel_glass(panel, &shown);

	return judge_start(panel->model, panel->desc.rotation, &shown);
}

static struct picture as_shown(const struct film *film)
{
	struct picture shown = film->picture;

	if (film->inverted)
		picture_invert(&shown);

	return shown;
}

struct film *film_start(struct panel *panel)
{
	struct film *film = allocate(sizeof(*film));

	sleep_ms(SETTLE_MS);
	board_set(panel->board, "realtime", 1);
	film->panel = panel;
	film->judge = judge_panel(panel);
	film->inverted = !strcmp(panel_get(panel, "invert"), "1");
	panel_glass(panel, &film->picture);
	film->picture = as_shown(film);
	panel_traffic(panel);

	return film;
}

void film_draw(struct film *film)
{
	struct picture shown = as_shown(film);

	judge_expect(film->judge, &shown, now_ns());
	film->drawn = now_ns();
	fb_write(panel_fb(film->panel), &film->picture);
}

struct judge *film_finish(struct film *film)
{
	struct picture shown = as_shown(film);

	sleep_ms(SETTLE_MS);
	expect_glass(film->panel, &shown);
	judge_finish(film->judge);

	return film->judge;
}

void picture_glide(struct picture *picture, int rows, uint32_t *random)
{
	unsigned int count = abs(rows), first = rows > 0 ? picture->height - count : 0;

	picture_move(picture, 0, -rows);
	for (unsigned int y = first; y < first + count; y++) {
		if (!random_between(random, 0, 4))
			continue;
		for (unsigned int x = 0; x < picture->width; x++)
			picture->pixel[y][x] = random_next(random) & 1;
	}
}
