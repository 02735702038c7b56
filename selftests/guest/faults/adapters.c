// SPDX-License-Identifier: GPL-2.0-only
/* The driver on each real adapter that the stub can act as, with default settings. */

#include <signal.h>
#include <time.h>

#include "lib/harness.h"
#include "lib/scenes.h"

#define BOARD		1
#define MUX_ADDRESS	0x70

static struct panel *new_on(const char *adapter, enum known_module module)
{
	if (adapter)
		board_adapter(BOARD, adapter);
	board_set(BOARD, "realtime", 1);

	return panel_new(module_on(module, MODEL_I2C, WIRE_RES));
}

static void expect_no_trouble(struct panel *panel)
{
	expect_str(panel_get(panel, "bus_errors"), "0");
	expect_eq(board_get(BOARD, "too_long"), 0);
	expect_eq(klog_count(LOG_ERR, ""), 0);
}

TEST_EACH(pictures_are_right_with_no_error_and_no_blink, adapters)
{
	static const enum known_module modules[] = {
		SSD1315_128X64, SH1106_128X64, ADAFRUIT_PIOLED, SSD1317_96X96
	};

	for (size_t i = 0; i < ARRAY_SIZE(modules); i++) {
		struct panel *panel = new_on(row->name, modules[i]);

		test_context("%s", panel->desc.name);
		panel_demand_whole_commands(panel);
		panel_probe(panel);
		panel_show_cards(panel, 1);
		panel_traffic(panel);

		/* A limit that was found by trial is tried again by now. */
		sleep_ms(11000);
		panel_show_cards(panel, 1);
		expect_eq(panel_traffic(panel).resets, 0);
		expect_no_trouble(panel);
		panel_free(panel);
	}
}

/* The CP2112's driver keeps only the low byte of the length. */
TEST(a_large_max_message_does_no_harm_on_a_bridge)
{
	struct panel *panel = new_on("cp2112", SSD1315_128X64);

	param_set("ssd131x-i2c", "max_message", "4096");
	panel_probe(panel);
	panel_show_cards(panel, 1);
	expect_eq(panel_traffic(panel).longest, 61);
}

TEST_EACH(the_picture_is_right_after_a_storm, adapters)
{
	struct panel *panel = new_on(row->name, SSD1315_128X64);
	struct picture picture;

	param_set("ssd131x", "refresh_secs", "0");
	board_set(BOARD, "timeout_ms", 10);
	panel->faulty = true;
	panel_probe(panel);
	panel_picture(panel, &picture);

	for (uint32_t seed = 1; seed <= 8; seed++) {
		test_context("seed %u", seed);
		board_set(BOARD, "fault_seed", seed);
		board_set(BOARD, "fault_permille", 150);
		for (uint32_t i = 0; i < 3; i++) {
			picture_random(&picture, 3 * seed + i);
			fb_write(panel_fb(panel), &picture);
			panel_sync(panel);
		}
		board_heal(BOARD);
		expect_glass_within(panel, &picture, 1000);
	}
	expect_range(board_get(BOARD, "faults"), 4, 1000);
}

/* Returns a panel on the first channel of Linux's own driver for a PCA9548. */
static struct panel *plug_behind_mux(const char *adapter)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, 0);
	unsigned int bus = board_get(BOARD, "i2c_bus");
	char *dir = strf("/sys/bus/i2c/devices/i2c-%u", bus), *channel;

	if (!kernel_is("6.1") && !kernel_is("6.12") && !kernel_is("armhf"))
		skip("this kernel has no I2C multiplexers");

	module_load("i2c-mux-pca954x");
	board_adapter(BOARD, adapter);
	board_set(BOARD, "i2c_other_address", MUX_ADDRESS);
	file_write(strf("%s/new_device", dir), strf("pca9548 %#x", MUX_ADDRESS));
	channel = realpath(strf("%s/%u-%04x/channel-0", dir, bus, MUX_ADDRESS), NULL);
	expect(channel, "the multiplexer has no channel");

	desc->no_node = true;
	desc->mux_bus = atoi(strrchr(channel, '-') + 1);

	return panel_plug(desc);
}

TEST(a_bridge_is_known_behind_a_multiplexer)
{
	struct panel *panel = plug_behind_mux("mcp2221");

	panel_show_cards(panel, 1);
	expect_no_trouble(panel);
}

/* The I2C core sends the message again, and the driver sees only success. */
static void lose_arbitration(struct panel *panel)
{
	struct picture picture;
	uint32_t random = 1;

	panel_show_cards(panel, 0);
	panel_picture(panel, &picture);
	for (uint32_t seed = 1; seed <= 24; seed++) {
		unsigned int skip = seed % 6, bytes = random_between(&random, 1, 130);

		test_context("message %u cut after %u bytes", skip, bytes);
		board_fault(BOARD, STUB_FAULT_CUT, skip, 1 + seed % 3, bytes);
		picture_random(&picture, seed);
		panel_show(panel, &picture);
		expect_eq(board_get(BOARD, "fault_count"), 0);
	}
	expect_no_trouble(panel);
}

TEST(a_message_that_is_sent_again_does_no_harm)
{
	struct panel *panel = new_on("designware", SSD1315_128X64);

	panel_probe(panel);
	lose_arbitration(panel);
}

TEST(a_message_that_is_sent_again_does_no_harm_behind_a_multiplexer)
{
	lose_arbitration(plug_behind_mux("designware"));
}

TEST(a_bus_that_repeats_gets_no_shift_and_no_window)
{
	struct panel *panel = new_on("designware", SSD1315_128X64);
	struct model_counts traffic;
	struct picture picture;

	param_set("ssd131x", "column_shift", "1");
	param_set("ssd131x", "addressing", "horizontal");
	panel_probe(panel);
	for (unsigned int frame = 0; frame < 4; frame++) {
		panel_picture(panel, &picture);
		scenes[SCENE_CHART].draw(&picture, frame);
		panel_show(panel, &picture);
		sleep_ms(100);
	}

	traffic = panel_traffic(panel);
	expect_eq(traffic.opcode[0x2c] + traffic.opcode[0x2d] + traffic.opcode[0x21], 0);
}

/* Messages keep their addresses while the limit is found by trial. */
TEST(a_stranger_that_repeats_and_refuses_long_messages_works)
{
	struct panel *panel = new_on("designware", SSD1315_128X64);

	board_set(BOARD, "i2c_refuse_above", 40);
	panel_probe(panel);
	panel_show_cards(panel, 2);
	expect_range(board_get(BOARD, "too_long"), 1, 8);
	expect_str(panel_get(panel, "bus_errors"), "0");
}

static sig_atomic_t signals;

static void count_signal(int number)
{
	signals++;
}

/* Returns how many transfers failed. A blocking commit runs in the program's own process. */
static unsigned int commit_among_signals(struct panel *panel)
{
	const struct sigaction action = { .sa_handler = count_signal, .sa_flags = SA_RESTART };
	const struct itimerspec often = { { 0, 5 * NS_PER_MS }, { 0, 5 * NS_PER_MS } };
	struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1 };
	struct kms_buffer *buffer;
	struct picture picture;
	struct kms *kms;
	timer_t timer;

	panel_probe(panel);
	kms = kms_open(panel_card_path(panel));
	buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);
	panel_picture(panel, &picture);
	expect_ok(sigaction(SIGUSR1, &action, NULL));
	expect_ok(timer_create(CLOCK_MONOTONIC, &event, &timer));

	for (uint32_t seed = 1; seed <= 5; seed++) {
		picture_random(&picture, seed);
		kms_draw(buffer, &picture);
		expect_ok(timer_settime(timer, 0, &often, NULL));
		kms_commit(kms, buffer, NULL, 0);
		expect_ok(timer_settime(timer, 0, &(struct itimerspec){ }, NULL));
		expect_glass_within(panel, &picture, 1000);
	}
	expect_range(signals, 5, 1000);

	return atoi(panel_get(panel, "bus_errors"));
}

TEST(a_signal_is_no_fault_on_a_cp2112)
{
	expect_eq(commit_among_signals(new_on("cp2112", SSD1315_128X64)), 0);
}

TEST(a_signal_is_a_fault_only_once_on_a_stranger)
{
	board_set(BOARD, "i2c_interruptible", 1);
	expect_eq(commit_among_signals(new_on(NULL, SSD1315_128X64)), 1);
}

static const struct {
	const char *name, *adapter;
	unsigned int message_us, hz;
} dear_buses[] = {
	{ "cp2112", "cp2112", 0, 100000 },
	{ "mcp2221", "mcp2221", 0, 400000 },
	{ "ft260", "ft260", 0, 400000 },
	{ "stranger_2_ms", NULL, 2000, 100000 },
	{ "stranger_350_us", NULL, 350, 400000 },
};

static uint64_t busy_ns(struct panel *panel, const struct picture *picture)
{
	panel_traffic(panel);
	panel_show(panel, picture);

	return panel_traffic(panel).busy_ns;
}

TEST_EACH(no_update_is_slower_than_the_whole_picture, dear_buses)
{
	static const enum scene_id scattered[] = { SCENE_LIFE, SCENE_STARS, SCENE_CHART };
	struct panel *panel = new_on(row->adapter, SSD1315_128X64);
	struct picture picture;
	uint64_t whole;

	param_set("ssd131x", "refresh_secs", "0");
	board_set(BOARD, "i2c_hz", row->hz);
	if (row->message_us)
		board_set(BOARD, "i2c_message_us", row->message_us);
	panel_probe(panel);
	panel_picture(panel, &picture);
	panel_show(panel, &picture);
	picture_fill(&picture, true);
	whole = busy_ns(panel, &picture);

	for (size_t i = 0; i < ARRAY_SIZE(scattered); i++) {
		for (unsigned int frame = 0; frame < 16; frame++) {
			test_context("frame %u of %s", frame, scenes[scattered[i]].name);
			panel_picture(panel, &picture);
			scenes[scattered[i]].draw(&picture, frame);
			/* The guest's own time for a message varies a little. */
			expect_range(busy_ns(panel, &picture), 1, whole + whole / 100);
		}
	}
}

/* Going back to a page's boundary would take two steps, each with most of the messages. */
TEST(a_new_picture_after_a_glide_is_not_slower_either)
{
	struct panel *panel = new_on("ft260", SSD1315_128X64);
	struct picture picture;

	panel_probe(panel);
	for (unsigned int frame = 0; frame < 3; frame++) {
		panel_picture(panel, &picture);
		scenes[SCENE_MENU].draw(&picture, frame);
		panel_show(panel, &picture);
	}
	expect_eq(panel_registers(panel).start_line, 4);

	panel_traffic(panel);
	panel_picture(panel, &picture);
	scenes[SCENE_SMOOTH].draw(&picture, 0);
	panel_show(panel, &picture);
	/* An address, and 1,024 bytes in pieces of 119 */
	expect_range(panel_traffic(panel).messages, 1, 1 + 9);
}

static uint64_t life_clocks(bool realtime, unsigned int hz, unsigned int message_us)
{
	struct panel *panel = new_on(NULL, SSD1315_128X64);
	struct picture picture;
	uint64_t clocks;

	board_set(BOARD, "realtime", realtime);
	board_set(BOARD, "i2c_hz", hz);
	board_set(BOARD, "i2c_message_us", message_us);
	panel_probe(panel);
	for (unsigned int frame = 0; frame < 8; frame++) {
		panel_picture(panel, &picture);
		scenes[SCENE_LIFE].draw(&picture, frame);
		panel_show(panel, &picture);
	}
	clocks = panel_traffic(panel).clocks;
	panel_free(panel);

	return clocks;
}

TEST(ordinary_buses_all_get_the_same_plans)
{
	uint64_t clocks = life_clocks(false, 400000, 0);

	expect_eq(life_clocks(true, 100000, 100), clocks);
	expect_eq(life_clocks(true, 400000, 100), clocks);
	expect(life_clocks(true, 400000, 1000) != clocks, "a dear message changed no plan");
}

static bool ignores_nak(const char *adapter)
{
	return !strcmp(adapter, "omap") || !strcmp(adapter, "rk3x") ||
	       !strcmp(adapter, "meson") || !strcmp(adapter, "i2c-gpio");
}

TEST_EACH(a_module_that_never_acknowledges_works_or_is_refused_by_name, adapters)
{
	struct panel *panel = new_on(row->name, SSD1315_128X64);

	board_set(BOARD, "acknowledges", 0);
	desc_add(&panel->desc, "solomon,no-ack;");
	expect_eq(panel_try_probe(panel), ignores_nak(row->name));
	if (!ignores_nak(row->name)) {
		expect_eq(klog_count(LOG_ERR, "solomon,no-ack needs an adapter"), 1);
		expect_nothing_left(panel);
		return;
	}

	panel_show_cards(panel, 1);
	sleep_ms(3000);
	expect_no_trouble(panel);
	expect(!strstr(board_log(BOARD), "i2c-nak"), "a module that cannot answer was read");
}

TEST(a_missing_acknowledgment_counts_unless_the_node_says_otherwise)
{
	board_set(BOARD, "acknowledges", 0);
	expect_eq(panel_try_probe(new_on("omap", SSD1315_128X64)), false);
	expect_eq(klog_count(LOG_ERR, "check the address"), 1);
}

TEST(no_ack_is_refused_on_spi)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_SPI4, 0);

	desc_add(desc, "solomon,no-ack;");
	expect_eq(panel_try_probe(panel_new(desc)), false);
	expect_eq(klog_count(LOG_ERR, "solomon,no-ack is allowed only on I2C"), 1);
}

TEST(a_ch341_is_refused_with_the_reason)
{
	char *name = strf("spi%u.0", board_get(BOARD, "spi_bus"));

	module_try_load("ssd131x-spi");
	param_set("ssd131x", "describe", strf("%s:ssd1315", name));
	file_write(board_path(BOARD, "declare"), "spi spi-ch341a");
	file_write(strf("/sys/bus/spi/devices/%s/driver_override", name), "ssd131x-spi");
	file_write("/sys/bus/spi/drivers_probe", name);
	wait_for_probes();

	expect_eq(klog_count(LOG_ERR, "CH341"), 1);
	expect_eq(board_get(BOARD, "transfers"), 0);
}

TEST_EACH(a_controller_that_ends_early_loses_no_word, buses)
{
	board_set(BOARD, "spi_ends_early", 1);
	panel_show_cards(panel_plug(module_on(SSD1315_128X64, row->bus, WIRE_RES)), 1);
}
