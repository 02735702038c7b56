// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guest's half of "make bench". It leaves in /out:
 *
 *   results.txt	lines of SETUP SCENE DRIVER MEASURE FIGURE
 *   SETUP.SCENE.raw	the scene's frames, a byte a pixel, for luma.oled
 *   FILM.DRIVER.log	the bus's log, for the recording
 */

#include <sys/param.h>

#include "bench.h"
#include "lib/pace.h"

enum { I2C, SPI, SMALL, SHORT, BRIDGE };

static const struct setup setups[] = {
	[I2C] = { "i2c", SSD1315_128X64, MODEL_I2C, 9, 194 },
	[SPI] = { "spi", SSD1315_128X64, MODEL_SPI4, 8, 48 },
	[SMALL] = { "small", SSD1315_64X32, MODEL_I2C, 9, 194 },
	[SHORT] = { "short", SSD1315_128X32, MODEL_I2C, 9, 194, .i2c_hz = 100000 },
	[BRIDGE] = { "bridge", SSD1315_128X64, MODEL_I2C, 9, 194,
		     .adapter = "mcp2221", .max_message = 60 },
};

/* Sets of those: where all are compared, and where the frames are scanned. */
#define USUAL	(BIT(I2C) | BIT(SPI) | BIT(SMALL))
#define JUDGED	(BIT(I2C) | BIT(SHORT))

/* A whole picture takes longer there than SCENE_FRAME_MS. */
#define BRIDGE_FRAME_MS	400

struct driver {
	const char *name;
	unsigned int setups, judged;
	const char *i2c_module, *spi_module;
	const char *compatible;		/* of another driver */
	const char *column_shift;	/* for ours */
	const struct client *client;	/* NULL for the framebuffer device or its console */
};

/*
 * The first records the frames that the other clients show. Linux's drivers send
 * a whole picture in one message, which the bridge cannot carry.
 */
static const struct driver drivers[] = {
	{ "ssd131x", USUAL | BIT(SHORT) | BIT(BRIDGE), JUDGED, "ssd131x-i2c", "ssd131x-spi",
	  .column_shift = "0" },
	{ "shift", BIT(I2C), 0, "ssd131x-i2c", .column_shift = "1" },
	{ "ssd131x-kms", BIT(I2C), 0, "ssd131x-i2c", .column_shift = "0", .client = &clips_client },
	{ "ssd130x", USUAL | BIT(SHORT), JUDGED, "ssd130x-i2c", "ssd130x-spi", "solomon,ssd1306" },
	{ "ssd130x-kms", BIT(I2C), 0, "ssd130x-i2c", .compatible = "solomon,ssd1306",
	  .client = &clips_client },
	{ "ssd1307fb", USUAL & ~BIT(SPI), 0, "ssd1307fb", .compatible = "solomon,ssd1306fb-i2c" },
	{ "box", USUAL | BIT(BRIDGE), 0, "i2c-dev", "spidev", .client = &box_client },
};

static struct picture frames[SCENE_FRAMES + 1];

static void record(const char *setup, const char *scene, const char *driver, const char *what,
		   double figure)
{
	int fd = expect_ok(open("/out/results.txt", O_WRONLY | O_APPEND | O_CREAT, 0644));

	expect_ok(dprintf(fd, "%s %s %s %s %.3f\n", setup, scene, driver, what, figure));
	close(fd);
}

static const char *module_of(const struct setup *setup, const struct driver *driver)
{
	return setup->bus == MODEL_I2C ? driver->i2c_module : driver->spi_module;
}

/* ssd130x sets its first window in page mode, where the model ignores it, and never again. */
static void renew_window(struct panel *panel)
{
	struct kms *kms = kms_open(panel_card_path(panel));
	struct kms_buffer *buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);

	kms_commit(kms, buffer, NULL, 0);
	kms_commit(kms, buffer, &(struct drm_mode_rect){ 8, 8, 16, 16 }, 1);
	kms_commit(kms, buffer, NULL, 0);
	kms_buffer_free(kms, buffer);
	kms_close(kms);
}

static struct panel *new_panel(const struct setup *setup, const struct panel_desc *desc)
{
	struct panel *panel = panel_new(desc);

	if (setup->adapter)
		board_adapter(panel->board, setup->adapter);
	if (setup->i2c_hz)
		board_set(panel->board, "i2c_hz", setup->i2c_hz);

	return panel;
}

static struct panel *plug(const struct setup *setup, const struct driver *driver)
{
	struct panel_desc *desc = module_on(setup->module, setup->bus, 0);
	struct panel *panel;

	module_load(module_of(setup, driver));
	if (driver->column_shift) {
		param_set("ssd131x", "column_shift", driver->column_shift);
		panel = new_panel(setup, desc);
		panel_probe(panel);
		return panel;
	}

	desc_add(desc, "compatible = \"%s\"; solomon,page-offset = <0>;", driver->compatible ?: "");
	desc_add(desc, "solomon,width = <%u>; solomon,height = <%u>;", desc->module.width ?: 128,
		 desc->module.height ?: 64);
	panel = new_panel(setup, desc);

	/* The others are judged by their pictures alone. */
	for (unsigned int rule = 1; rule <= MODEL_RULES; rule++)
		model_waive(panel->model, rule, true);
	if (!driver->compatible)
		return panel;

	/* ssd130x would take ssd1307fb's device too. */
	if (!strcmp(driver->name, "ssd1307fb"))
		shell("rmmod ssd130x-i2c 2>/dev/null");
	panel_probe(panel);
	expect_str(basename(realpath(panel_path(panel, "driver"), NULL)), module_of(setup, driver));
	if (panel_card_path(panel))
		renew_window(panel);

	/* DRM's fbdev emulation ignores drawing until a mode is set. */
	fb_force_mode(panel_fb(panel));

	return panel;
}

static unsigned long changed_bytes(void)
{
	unsigned long count = 0;

	for (unsigned int frame = 1; frame <= SCENE_FRAMES; frame++)
		for (unsigned int top = 0; top < frames->height; top += 8)
			for (unsigned int x = 0; x < frames->width; x++)
				count += byte_changed(&frames[frame], x, top);

	return count;
}

static void save_frames(const char *path)
{
	FILE *file = fopen(path, "w");

	expect(file, "cannot create %s: %s", path, strerror(errno));
	for (unsigned int frame = 0; frame <= SCENE_FRAMES; frame++)
		for (unsigned int y = 0; y < frames->height; y++)
			expect_eq(fwrite(frames[frame].pixel[y], frames->width, 1, file), 1);
	expect_ok(fclose(file));
}

/* Each is that of the start line's worst behaviour. */
static void record_tearing(const struct play *play, const char *driver, const struct judge *judge)
{
	double torn = 0, ghosts = 0;

	for (enum model_latch latch = 0; latch < MODEL_LATCHES; latch++) {
		torn = MAX(torn, judge_torn(judge, latch));
		ghosts = MAX(ghosts, judge_count(judge, latch, MODEL_TYPICAL, FRAME_GHOST));
	}
	record(play->setup->name, play->scene->name, driver, "torn", torn);
	record(play->setup->name, play->scene->name, driver, "ghosts", ghosts / SCENE_FRAMES);
}

static void play_scene(unsigned int index, const struct scene *scene)
{
	const struct client *usual = scene->print ? &console_client : &fbdev_client;
	const struct setup *setup = &setups[index];

	for (const struct driver *driver = drivers; driver < drivers + ARRAY_SIZE(drivers);
	     driver++) {
		struct play play = {
			setup, scene, NULL, frames,
			.judged = driver->judged & BIT(index),
			.frame_ms = index == BRIDGE ? BRIDGE_FRAME_MS : 0,
		};
		struct figures figures;

		if (!(driver->setups & BIT(index)))
			continue;
		play.panel = plug(setup, driver);
		figures = measure(&play, driver->client ?: usual);
		panel_free(play.panel);

		record(setup->name, scene->name, driver->name, "clocks", figures.clocks);
		record(setup->name, scene->name, driver->name, "messages", figures.messages);
		record(setup->name, scene->name, driver->name, "glass", figures.glass_us);
		record(setup->name, scene->name, driver->name, "move", figures.move_us);
		record(setup->name, scene->name, driver->name, "cpu", figures.cpu_us);
		if (play.judged)
			record_tearing(&play, driver->name, figures.judge);
	}

	if (!(USUAL & BIT(index)))
		return;
	record(setup->name, scene->name, "floor", "clocks",
	       (double)changed_bytes() * setup->byte_clocks / SCENE_FRAMES);
	save_frames(strf("/out/%s.%s.raw", setup->name, scene->name));
}

TEST_EACH(i2c, scenes)
{
	play_scene(I2C, row);
}

TEST_EACH(spi, scenes)
{
	play_scene(SPI, row);
}

TEST_EACH(small, scenes)
{
	play_scene(SMALL, row);
}

TEST_EACH(short, scenes)
{
	play_scene(SHORT, row);
}

TEST_EACH(bridge, scenes)
{
	play_scene(BRIDGE, row);
}

static const struct {
	const char *name;
	const struct driver *driver;
} rivals[] = {
	{ "ssd131x", &drivers[0] },
	{ "ssd130x", &drivers[3] },
};

TEST_EACH(film, rivals)
{
	struct panel *panel = plug(&setups[SHORT], row->driver);

	film_words(panel, strf("/out/words.%s.log", row->name));
	panel_free(panel);
	film_menu(plug(&setups[I2C], row->driver), strf("/out/menu.%s.log", row->name));
}

TEST_EACH(pace, rivals)
{
	struct panel *panel = plug(&setups[I2C], row->driver);

	record("i2c", "noise", row->name, "pace",
	       pace_measure(panel, true, 3000).frames_per_second);
	record("i2c", "small", row->name, "pace",
	       pace_measure(panel, false, 3000).frames_per_second);
	record("i2c", "lag", row->name, "pace", pace_worst_lag_ms(panel));

	/* The guest hangs if ssd130x's framebuffer is freed after mmap(), so keep it in use. */
	if (row->driver->compatible) {
		pid_t keeper = expect_ok(fork());

		if (!keeper) {
			pause();
			_exit(0);
		}
		expect_ok(setpgid(keeper, keeper));
	}
}
