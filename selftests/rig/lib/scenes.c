// SPDX-License-Identifier: GPL-2.0-only

#include "harness.h"
#include "scenes.h"

#define GLYPH		8
#define LINE_PITCH	12

/* Text is in the boot console's font, so that the tree need not carry one. */
void draw_text(struct picture *picture, int left, int top, const char *text)
{
	static struct picture font;

	if (!font.width) {
		char ascii[128 - ' '] = "";

		for (int c = ' '; c <= '~'; c++)
			ascii[c - ' '] = c;
		picture_init(&font, 16 * GLYPH, 8 * GLYPH);
		console_picture(console_current(), ascii, &font);
	}

	for (; *text; text++, left += GLYPH) {
		int x0 = (*text - ' ') % 16 * GLYPH, y0 = (*text - ' ') / 16 * GLYPH;

		for (int y = 0; y < GLYPH; y++)
			for (int x = 0; x < GLYPH; x++)
				if (font.pixel[y0 + y][x0 + x])
					picture_rect(picture, left + x, top + y, 1, 1, true);
	}
}

/* The same number for the same @series and @index, whatever came before. */
static unsigned int reading(unsigned int series, unsigned int index, unsigned int least,
			    unsigned int most)
{
	uint32_t state = series << 16 | index;

	state = random_next(&state);

	return random_between(&state, least, most);
}

/* From 0 up to @most and down again. */
static unsigned int bounce(unsigned int distance, unsigned int most)
{
	distance %= 2 * most;

	return distance <= most ? distance : 2 * most - distance;
}

/* A second passes in each frame. */
static void draw_status(struct picture *picture, unsigned int frame)
{
	const char *const lines[] = {
		strf("12:%02u:%02u", 34 + frame / 60, frame % 60),
		strf("CPU %2u%%", reading(1, frame, 8, 24)),
		strf("Temp 47.%u C", reading(2, frame / 2, 0, 9)),
		strf("Mem %u/925MB", reading(3, frame / 8, 210, 219)),
		"IP 192.168.1.23",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(lines); i++)
		draw_text(picture, 0, i * LINE_PITCH, lines[i]);
}

static void draw_same(struct picture *picture, unsigned int frame)
{
	draw_status(picture, 0);
}

static void draw_ball(struct picture *picture, unsigned int frame)
{
	int left = 1 + bounce(2 * frame, picture->width - 13);
	int top = 1 + bounce(frame, picture->height - 13);

	picture_border(picture);
	for (int y = -5; y <= 5; y++)
		for (int x = -5; x <= 5; x++)
			if (x * x + y * y <= 30)
				picture_rect(picture, left + 5 + x, top + 5 + y, 1, 1, true);
}

static void draw_menu(struct picture *picture, unsigned int frame)
{
	static const char *const items[] = {
		"Now playing", "Artists", "Albums", "Playlists", "Radio", "Podcasts", "Equalizer",
		"Sleep timer", "Network", "Bluetooth", "Display", "Language", "Date and time",
		"Updates", "About", "Restart", "Power off",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(items); i++)
		draw_text(picture, 4, i * LINE_PITCH - 2 * frame, items[i]);
}

/* A slow swing and a quick one, with a sensor's noise. */
static int jagged_series(unsigned int time)
{
	return bounce(time, 40) + bounce(2 * time, 17) + reading(4, time, 0, 4);
}

/* Nearly a sine, from two parabolas. */
static double wave(unsigned int time, unsigned int period)
{
	double phase = 2.0 * (time % period) / period - 1;

	return 4 * phase * (phase < 0 ? 1 + phase : 1 - phase);
}

static int smooth_series(unsigned int time)
{
	return 32 + 18 * wave(time, 110) + 7 * wave(time, 47);
}

/* The values of @series are below 64. */
static void draw_series(struct picture *picture, unsigned int frame, int (*series)(unsigned int))
{
	for (unsigned int x = 0; x < picture->width; x++) {
		int from = series(frame + x) * picture->height / 64;
		int to = series(frame + x + 1) * picture->height / 64;

		picture_rect(picture, x, from < to ? from : to, 1, abs(to - from) + 1, true);
	}
}

static void draw_chart(struct picture *picture, unsigned int frame)
{
	draw_series(picture, frame, jagged_series);
}

static void draw_smooth(struct picture *picture, unsigned int frame)
{
	draw_series(picture, frame, smooth_series);
}

/* Each star flies from near the middle to a point on the edge, ever faster, and starts again. */
static void draw_stars(struct picture *picture, unsigned int frame)
{
	const int flight = 40, nearest = 8, right = picture->width / 2, down = picture->height / 2;

	for (unsigned int star = 0; star < 24; star++) {
		unsigned int time = frame + reading(5, star, 0, flight - 1);
		int along = (int)reading(64 + star, time / flight, 0, 200) - 100;
		int side = reading(96 + star, time / flight, 0, 3), edge = side % 2 ? 100 : -100;
		int distance = 100 * (nearest + flight - time % flight);
		int x = side < 2 ? along : edge, y = side < 2 ? edge : along;

		picture_rect(picture, right + x * right * nearest / distance,
			     down + y * down * nearest / distance, 1, 1, true);
	}
}

static bool lives_on(const struct picture *cells, unsigned int x, unsigned int y)
{
	unsigned int around = 0;

	for (unsigned int i = 0; i < 9; i++)
		around += cells->pixel[(y + cells->height + i / 3 - 1) % cells->height]
				      [(x + cells->width + i % 3 - 1) % cells->width];

	return around == 3 || (around == 4 && cells->pixel[y][x]);
}

/* Conway's game from a random start, with the edges joined. The frames must come in order. */
static void draw_life(struct picture *picture, unsigned int frame)
{
	static struct picture cells;
	struct picture before = cells;

	picture_init(&cells, picture->width / 2, picture->height / 2);
	for (unsigned int y = 0; y < cells.height; y++) {
		for (unsigned int x = 0; x < cells.width; x++) {
			cells.pixel[y][x] = frame ? lives_on(&before, x, y) :
						    !reading(6, y * cells.width + x, 0, 2);
			picture_rect(picture, 2 * x, 2 * y, 2, 2, cells.pixel[y][x]);
		}
	}
}

static void draw_noise(struct picture *picture, unsigned int frame)
{
	picture_random(picture, frame + 1);
}

static void draw_title(struct picture *picture, int top, unsigned int frame)
{
	draw_text(picture, -(int)frame, top, "Vivaldi - The Four Seasons: Spring");
}

/* Bars that jump with the music and fall by two rows a frame. */
static void draw_player(struct picture *picture, unsigned int frame)
{
	int tallest = picture->height - LINE_PITCH;

	draw_title(picture, 0, frame);
	for (unsigned int bar = 0; bar < picture->width / 8; bar++) {
		int height = 0;

		for (unsigned int time = 0; time <= frame; time++) {
			int level = reading(16 + bar, time, 1, tallest - bar * tallest / 32);

			height = level > height - 2 ? level : height - 2;
		}
		picture_rect(picture, 8 * bar + 1, picture->height - height, 6, height, true);
	}
}

/* A long title that runs past beside a still clock. */
static void draw_marquee(struct picture *picture, unsigned int frame)
{
	int top = picture->height / 2 - GLYPH / 2, clock = picture->width - 5 * GLYPH;

	draw_title(picture, top, frame);
	picture_rect(picture, clock - 4, top, picture->width, GLYPH, false);
	draw_text(picture, clock, top, "12:34");
}

static const char *print_log(unsigned int columns, unsigned int frame)
{
	static const char *const lines[] = {
		"Starting network", "eth0: link is up", "lease 10.0.0.17", "Mounted /boot",
		"Started sshd", "clock set by NTP", "usb 1-1: new hub", "sda: sda1 sda2",
		"Reached target", "cron: job done", "wlan0: scanning",
	};
	const char *text = "";

	/* Fill the screen first, so that each later line scrolls it. */
	for (unsigned int i = frame ? frame + 12 : 0; i <= frame + 12; i++)
		text = strf("%s\r\n%.*s", text, columns, lines[i % ARRAY_SIZE(lines)]);

	return text;
}

static const char *print_key(unsigned int columns, unsigned int frame)
{
	static const char typed[] = "journalctl--unit=ssh.service--since=today|grep-c/accepted";

	if (!frame)
		return "$ ";

	/* Begin again at the top before the smallest console would scroll. */
	return strf("%s%c", frame % 24 ? "" : "\033[H", typed[frame % strlen(typed)]);
}

const struct scene scenes[SCENES] = {
	[SCENE_SAME] = { "same", draw_same },
	[SCENE_STATUS] = { "status", draw_status },
	[SCENE_BALL] = { "ball", draw_ball },
	[SCENE_MENU] = { "menu", draw_menu },
	[SCENE_CONSOLE] = { "console", .print = print_log },
	[SCENE_CHART] = { "chart", draw_chart },
	[SCENE_SMOOTH] = { "smooth", draw_smooth },
	[SCENE_STARS] = { "stars", draw_stars },
	[SCENE_LIFE] = { "life", draw_life },
	[SCENE_KEY] = { "key", .print = print_key },
	[SCENE_NOISE] = { "noise", draw_noise },
	[SCENE_PLAYER] = { "player", draw_player },
	[SCENE_MARQUEE] = { "marquee", draw_marquee },
};
