// SPDX-License-Identifier: GPL-2.0-only
/*
 * Several programs use a panel at once, well and badly, while its bus fails at
 * random. After each bout of that, and with no new drawing, the glass must show
 * what the framebuffer holds.
 *
 * STRESS_SECS is the length of those cases together, and a third more of it goes
 * to the last, in which the device is unbound under its programs.
 * SEED fixes what each program does, though not how they interleave.
 */

#include <linux/vt.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>

#include "lib/actors.h"
#include "lib/harness.h"

#define DEFAULT_SECS	6
#define BOUT_MS		4000
/* Of each program in a bout, however slow the machine */
#define LEAST_TURNS	25
#define PAUSE_US	30000

/* Leaves the panel's terminal for the first one, and comes back. */
static void act_terminals(struct actor *actor)
{
	if (!actor_one_in(actor, 4))
		return;

	expect_ok(ioctl(actor->console->fd, VT_ACTIVATE, 1));
	usleep(actor_below(actor, PAUSE_US));
	expect_ok(ioctl(actor->console->fd, VT_ACTIVATE, actor->console->vt));
}

static void (*const acts[])(struct actor *actor) = {
	act_fb_write, act_fb_store, act_fb_ioctl, act_fb_ioctl, act_console, act_kms, act_settings,
	act_terminals,
};

struct run {
	struct panel *panel;
	struct console *console;
	struct model_registers registers;
	uint32_t random;
	unsigned long *turns;	/* shared with the programs */
};

static void __noreturn play(struct run *run, void (*act)(struct actor *actor), uint32_t seed,
			    uint64_t end)
{
	struct actor actor = { run->panel, run->console, seed };
	unsigned int turns = 0;

	while (turns < LEAST_TURNS || now_ns() < end) {
		turns++;
		usleep(actor_below(&actor, PAUSE_US));
		act(&actor);
	}

	__atomic_fetch_add(run->turns, turns, __ATOMIC_RELAXED);
	_exit(0);
}

static void bout(struct run *run, unsigned int ms)
{
	static const unsigned int permille[] = { 0, 0, 10, 30, 100, 300 };
	uint64_t end = now_ns() + ms * NS_PER_MS;
	unsigned int playing = ARRAY_SIZE(acts);
	struct panel *panel = run->panel;
	uint32_t weather = random_next(&run->random);
	int status;

	for (size_t i = 0; i < ARRAY_SIZE(acts); i++) {
		uint32_t seed = random_next(&run->random);

		if (!expect_ok(fork()))
			play(run, acts[i], seed, end);
	}

	while (playing) {
		board_set(panel->board, "fault_permille",
			  permille[random_next(&weather) % ARRAY_SIZE(permille)]);
		sleep_ms(100);

		/* The stub keeps only the end of its log, and the model only so many excuses. */
		panel_drain(panel);
		model_clear_violations(panel->model);

		for (; waitpid(-1, &status, WNOHANG) > 0; playing--)
			expect_eq(status, 0);
	}
}

/* A pixel is lit if any channel is at least half on. */
static void read_framebuffer(struct panel *panel, struct picture *picture)
{
	struct fb *fb = fb_open(panel_fb_path(panel));
	size_t pitch = fb->fix.line_length;
	union {
		uint32_t deep[PICTURE_MAX];
		uint16_t high[PICTURE_MAX];
		uint8_t mono[PICTURE_MAX / 8];
	} row;

	panel_picture(panel, picture);
	for (unsigned int y = 0; y < picture->height; y++) {
		expect_eq(pread(fb->fd, &row, pitch, (fb->var.yoffset + y) * pitch), pitch);
		for (unsigned int x = 0; x < picture->width; x++) {
			if (fb->var.bits_per_pixel == 32)
				picture->pixel[y][x] = !!(row.deep[x] & 0x808080);
			else if (fb->var.bits_per_pixel == 16)
				picture->pixel[y][x] = !!(row.high[x] & 0x8410);
			else
				picture->pixel[y][x] = row.mono[x / 8] >> x % 8 & 1;
		}
	}
	fb_close(fb);
}

static void judge(struct run *run)
{
	static const char *const plain[][2] = {
		{ "idle_secs", "0" }, { "orbit_secs", "0" }, { "scroll", "off" }, { "fade", "off" },
		{ "invert", "0" }, { "dither", "none" }, { "dim", "0" },
		{ "backlight/brightness", "100" }, { "backlight/bl_power", "0" },
	};
	struct panel *panel = run->panel;
	struct picture picture;

	/* It would hide a wrong picture. */
	param_set("ssd131x", "refresh_secs", "0");
	board_heal(panel->board);
	for (size_t i = 0; i < ARRAY_SIZE(plain); i++)
		if (file_exists(panel_path(panel, plain[i][0])))
			panel_set(panel, plain[i][0], plain[i][1]);

	read_framebuffer(panel, &picture);
	expect_glass_within(panel, &picture, 20000);

	/* A recovery may be past the picture but not at its end. This waits for it. */
	panel_get(panel, "invert");
	expect_registers(panel, &run->registers);
}

static void expect_clean_log(struct panel *panel)
{
	unsigned int outages = klog_count(LOG_WARNING, "cannot reach the panel");

	expect_eq(klog_count(LOG_WARNING, "ssd131x"), outages);
	expect_range(klog_count(LOG_DEBUG, panel->name), 0,
		     6 + from_environment("STRESS_SECS", DEFAULT_SECS) / 50);
}

static const struct wiring victims[] = {
	{ "i2c", SSD1315_128X64, MODEL_I2C, 0 },
	{ "spi4", SSD1317_96X96, MODEL_SPI4, WIRE_ALL },
	{ "spi3", SSD1315_72X40, MODEL_SPI3, WIRE_RES },
	{ "sh1106", SH1106_128X64, MODEL_I2C, 0 },
};

TEST_EACH(chaos_ends_with_the_right_picture, victims)
{
	uint64_t ms = 1000ULL * from_environment("STRESS_SECS", DEFAULT_SECS) / ARRAY_SIZE(victims);
	unsigned int seed = from_environment("SEED", 1), bouts = 0;
	struct run run = { .panel = wiring_plug(row), .random = seed * 3 + row->bus };
	struct panel *panel = run.panel;
	struct model_counts traffic;
	uint64_t end;

	run.turns = mmap(NULL, sizeof(*run.turns), PROT_READ | PROT_WRITE,
			 MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	expect(run.turns != MAP_FAILED, "out of memory");

	panel_set(panel, "backlight/brightness", "100");
	panel_show_cards(panel, 0);
	run.registers = panel_registers(panel);
	run.console = console_open(panel);

	/*
	 * V20 gives the rewrite after a scroll 250 ms, and a busy host can stop the
	 * guest for longer. The tests in virtual time hold the driver to it.
	 */
	model_waive(panel->model, 20, true);
	panel->faulty = true;
	board_set(panel->board, "realtime", 1);
	board_set(panel->board, "timeout_ms", 20);
	board_set(panel->board, "fault_seed", run.random);
	klog_forget();

	end = now_ns() + ms * NS_PER_MS;
	do {
		test_context("SEED=%u, bout %u", seed, ++bouts);
		test_timeout(300);
		bout(&run, ms < BOUT_MS ? ms : BOUT_MS);
		judge(&run);
	} while (now_ns() < end || !board_get(panel->board, "faults"));

	traffic = panel_traffic(panel);
	note("SEED=%u: %u bouts, %lu turns, %llu transfers of which %llu failed", seed, bouts,
	     *run.turns, traffic.messages, traffic.failed);
	expect_eq(file_read_number(panel_path(panel, "bus_errors")), traffic.failed);
	expect_clean_log(panel);
}

/* Nobody keeps the device open, so many a close is the last. Any call may find it gone. */
static void visit(struct actor *actor, int fd)
{
	static const unsigned int depths[] = { 1, 16, 32 };
	struct fb_var_screeninfo var = { };
	struct fb_con2fbmap map;
	uint8_t bytes[4096];
	struct stat status;

	ioctl(fd, FBIOGET_VSCREENINFO, &var);
	actor_scribble(actor, bytes, sizeof(bytes));
	if (write(fd, bytes, actor_below(actor, sizeof(bytes))) < 0)
		expect(errno == ENODEV || errno == ENOSPC, "write: %s", strerror(errno));

	switch (actor_below(actor, 6)) {
	case 0:
		fsync(fd);
		break;
	case 1:
		ioctl(fd, FBIO_WAITFORVSYNC, &var.xoffset);
		break;
	case 2:
		var.bits_per_pixel = depths[actor_below(actor, ARRAY_SIZE(depths))];
		ioctl(fd, FBIOPUT_VSCREENINFO, &var);
		break;
	case 3:
		expect_ok(fstat(fd, &status));
		map = (struct fb_con2fbmap){ actor->console->vt, minor(status.st_rdev) };
		ioctl(fd, FBIOPUT_CON2FBMAP, &map);
		act_console(actor);
		break;
	case 4:
		act_terminals(actor);
	}
}

static void __noreturn play_visitor(struct actor actor, const char *path, uint64_t end)
{
	for (unsigned int visits = 0; visits < LEAST_TURNS || now_ns() < end; ) {
		int fd = open(path, O_RDWR);

		if (fd >= 0) {
			visit(&actor, fd);
			close(fd);
			visits++;
		}
		usleep(actor_below(&actor, PAUSE_US / 3));
	}
	_exit(0);
}

TEST(visitors_come_and_go_while_the_device_does)
{
	uint64_t ms = 1000ULL * from_environment("STRESS_SECS", DEFAULT_SECS) / ARRAY_SIZE(victims);
	struct panel *panel = wiring_plug(&victims[0]);
	struct actor actor = { panel, console_open(panel), from_environment("SEED", 1) };
	uint64_t end = now_ns() + ms * NS_PER_MS;
	const char *path = panel_fb_path(panel);
	unsigned int playing, rounds = 0;
	int status;

	fb_close(panel->fb);
	panel->fb = NULL;
	board_set(panel->board, "realtime", 1);
	test_timeout(300 + ms / 1000);

	for (playing = 0; playing < 4; playing++) {
		actor.random = random_next(&actor.random);
		if (!expect_ok(fork()))
			play_visitor(actor, path, end);
	}

	for (; playing; rounds++) {
		usleep(actor_below(&actor, 20 * PAUSE_US));
		panel_unbind(panel);
		expect_powered_down(panel);
		expect(panel_try_bind(panel), "the driver did not bind again");

		for (; waitpid(-1, &status, WNOHANG) > 0; playing--)
			expect_eq(status, 0);
	}

	note("%u rounds of unbinding", rounds);
	panel_show_cards(panel, 1);
}
