// SPDX-License-Identifier: GPL-2.0-only
/* What updates cost on the bus, in time and in CPU time. */

#include "lib/measure.h"
#include "lib/pace.h"

/*
 * The figures of "make bench" for a frame. Times are in microseconds, and hold for
 * its kernel alone. Lower these when the driver gains.
 */
static const struct {
	const char *name;
	enum scene_id scene;
	unsigned int clocks, glass_us, cpu_us;
	enum model_bus bus;
	bool column_shift;
} guards[] = {
	{ "same", SCENE_SAME, 0, 0, 80 },
	{ "status", SCENE_STATUS, 548, 1530, 180 },
	{ "ball", SCENE_BALL, 368, 1040, 130 },
	{ "menu", SCENE_MENU, 732, 16700, 210 },
	{ "console", SCENE_CONSOLE, 1154, 3700, 540 },
	{ "chart", SCENE_CHART, 3382, 8900, 450 },
	{ "smooth", SCENE_SMOOTH, 2366, 6300, 400 },
	{ "stars", SCENE_STARS, 1273, 3500, 370 },
	{ "life", SCENE_LIFE, 5515, 14300, 480 },
	{ "key", SCENE_KEY, 123, 400, 95 },
	{ "noise", SCENE_NOISE, 9390, 23750, 260 },
	{ "player", SCENE_PLAYER, 3038, 7950, 380 },
	{ "marquee", SCENE_MARQUEE, 1328, 3520, 220 },
	{ "spi_console", SCENE_CONSOLE, 1023, 950, 540, MODEL_SPI4 },
	{ "spi_key", SCENE_KEY, 75, 150, 100, MODEL_SPI4 },
	{ "shifted_chart", SCENE_CHART, 254, 23600, 420, MODEL_I2C, true },
	{ "shifted_marquee", SCENE_MARQUEE, 201, 23600, 420, MODEL_I2C, true },
};

TEST_EACH(scene_costs_no_more_than_it_did, guards)
{
	struct panel *panel;
	struct figures seen;

	param_set("ssd131x", "refresh_secs", "0");
	param_set("ssd131x", "column_shift", row->column_shift ? "1" : "0");
	panel = panel_plug(module_on(SSD1315_128X64, row->bus, 0));
	seen = measure_scene(panel, &scenes[row->scene], false);
	note("%.1f clocks, %.0f us to glass, %.0f us of CPU", seen.clocks, seen.glass_us,
	     seen.cpu_us);

	expect(seen.clocks <= row->clocks, "expected at most %u clocks", row->clocks);
	if (kernel_is("6.12")) {
		expect_range(seen.glass_us, 0, row->glass_us);
		expect_range(seen.cpu_us, 1, row->cpu_us);
	}
}

/* 200 lines, each in a write of its own. */
static const struct {
	const char *name;
	enum model_bus bus;
	unsigned int pause_ms, clocks, cpu_us;
} floods[] = {
	{ "i2c", MODEL_I2C, 0, 24000, 53000 },
	{ "i2c_paced", MODEL_I2C, 2, 120000, 60000 },
	{ "spi", MODEL_SPI4, 0, 35000, 53300 },
	{ "spi_paced", MODEL_SPI4, 2, 205000, 65000 },
};

TEST_EACH(a_flood_of_text_is_gathered, floods)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, row->bus, 0));
	struct console *console = console_open(panel);
	const char *lines[200];
	uint32_t seed = 1;
	uint64_t cpu, clocks;

	if (!kernel_is("6.12"))
		skip("how much is gathered depends on the kernel's speed; 6.12 has the figures");

	for (unsigned int i = 0; i < ARRAY_SIZE(lines); i++)
		lines[i] = strf("%u: %x\n", i, random_next(&seed));
	console_print(console, "%s\n", scenes[SCENE_CONSOLE].print(console->columns, 0));
	expect_console(panel, console, NULL);
	board_set(panel->board, "realtime", 1);
	sleep_ms(100);
	panel_traffic(panel);

	cpu = cpu_ns();
	for (unsigned int i = 0; i < ARRAY_SIZE(lines); i++) {
		expect_ok(write(console->fd, lines[i], strlen(lines[i])));
		if (row->pause_ms)
			sleep_ms(row->pause_ms);
	}
	sleep_ms(100);
	cpu = cpu_ns() - cpu;
	clocks = panel_traffic(panel).clocks;
	note("%llu clocks, %llu us of CPU", (long long)clocks, (long long)cpu / 1000);

	expect_console(panel, console, NULL);
	expect_range(clocks, 1, row->clocks);
	expect_range(cpu / 1000, 1, row->cpu_us);
}

TEST(a_few_command_bytes_share_the_message_of_their_data)
{
	struct picture picture;
	struct panel *panel = panel_plug(module_on(SH1106_128X64, MODEL_I2C, 0));

	panel_picture(panel, &picture);
	panel_show(panel, &picture);
	panel_traffic(panel);

	/* The page and the column for 8 bytes, and then the column alone for one. */
	picture_rect(&picture, 14, 8, 8, 1, true);
	picture.pixel[8][62] = 1;
	panel_show(panel, &picture);
	expect_eq(panel_traffic(panel).messages, 2);
	expect(strstr(board_log(panel->board), " 80b180008011400101010101010101\n"),
	       "no such message");
	expect(strstr(board_log(panel->board), " 800080144001"), "no such message");
}

/* A transfer takes as long as 20 bytes at 8 MHz, and as one byte at 400 kHz. */
static const struct {
	const char *name;
	unsigned int hz;
	unsigned int transfers;
} spi_clocks[] = {
	{ "8_mhz", 8000000, 2 },
	{ "400_khz", 400000, 8 },
};

TEST_EACH(spi_joins_writes_as_far_as_its_clock_makes_that_quicker, spi_clocks)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_SPI4, 0);
	struct picture picture;
	struct panel *panel;

	desc->spi_hz = row->hz;
	panel = panel_plug(desc);
	panel_picture(panel, &picture);
	panel_show(panel, &picture);
	panel_traffic(panel);

	for (unsigned int i = 0; i < 4; i++)
		picture.pixel[0][30 * i] = 1;
	panel_show(panel, &picture);
	expect_eq(panel_traffic(panel).messages, row->transfers);
}

TEST(a_thousand_rounds_of_open_write_close_cost_few_frames)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_I2C, 0));
	const char *path = panel_fb_path(panel);
	const uint32_t white = 0xffffff;
	struct model_counts counts;
	struct picture picture;

	panel_picture(panel, &picture);
	fb_write(panel_fb(panel), &picture);
	panel_sync(panel);
	/* Each close is to be the last one, which flushes. */
	fb_close(panel->fb);
	panel->fb = NULL;
	board_set(panel->board, "i2c_hz", PACE_HZ);
	board_set(panel->board, "realtime", 1);
	panel_traffic(panel);

	for (unsigned int i = 0; i < 1000; i++) {
		int fd = file_open(path, O_WRONLY);

		expect_eq(expect_ok(pwrite(fd, &white, sizeof(white), 8 * i * sizeof(white))),
			  sizeof(white));
		close(fd);
		picture.pixel[8 * i / 128][8 * i % 128] = 1;
	}

	expect_glass_within(panel, &picture, 1000);
	counts = panel_traffic(panel);
	note("%llu clocks", counts.clocks);
	expect_range(counts.clocks, 1, 10 * FULL_FRAME_CLOCKS);
}
