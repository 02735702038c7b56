// SPDX-License-Identifier: GPL-2.0-only
/* A chip that tells of its reset by its status byte is soon lit again, and no other suffers. */

#include "lib/harness.h"

#define BOARD		1
#define BACK_MS		2000
#define STATUS_OFF	0x40

/* A second model, in a process of its own, since the driver reads while the test waits. */
struct chip {
	int answer;
	unsigned int lies;	/* so many reads say that the display is off */
	bool alternates;	/* and so does every other one */
	unsigned int reads;
};

static void follow(struct model *model, const struct model_event *event, void *data)
{
	struct chip *chip = data;
	uint8_t status = model_status(model);
	unsigned int upset;

	if (event->type == MODEL_EVENT_MARK) {
		if (sscanf(event->name, "upset %u", &upset) == 1)
			model_upset(model, upset);
		else if (sscanf(event->name, "lie %u", &chip->lies) != 1)
			chip->alternates = true;
	}
	if (event->type != MODEL_EVENT_I2C_READ || !event->count)
		return;

	if (chip->lies || (chip->alternates && chip->reads++ % 2))
		status |= STATUS_OFF;
	if (chip->lies)
		chip->lies--;
	expect_ok(write(chip->answer, &status, 1));
}

static void answer_reads(const struct model_module *module)
{
	struct chip chip = { file_open(board_path(BOARD, "answer"), O_WRONLY) };
	int log = file_open(board_path(BOARD, "log_pipe"), O_RDONLY);
	struct model *model;
	char text[4096];

	if (expect_ok(fork())) {
		close(chip.answer);
		close(log);
		return;
	}

	model = model_new(module, 1);
	model_set_hooks(model, &(struct model_hooks){ .after_event = follow, .data = &chip });
	for (;;)
		expect_eq(model_feed(model, text, expect_ok(read(log, text, sizeof(text)))), 0);
}

static struct panel *plug_answering(struct panel_desc *desc, struct picture *picture)
{
	struct panel *panel;

	test_timeout(600);
	board_set(BOARD, "i2c_refuse_reads", desc->module.reads == MODEL_READS_REFUSED);
	answer_reads(&desc->module);
	panel = panel_plug_lit(desc, picture, 1);
	panel_traffic(panel);

	return panel;
}

static struct panel *plug_common(struct picture *picture)
{
	return plug_answering(module_on(SSD1315_128X64, MODEL_I2C, 0), picture);
}

static void reset_chip(struct panel *panel, enum model_upset kind)
{
	panel_drain(panel);
	panel->faulty = true;
	model_upset(panel->model, kind);
	board_mark(BOARD, "upset %u", kind);
	expect_eq(model_state(panel->model)->reg.display_on, false);
}

static void expect_back_from_resets(struct panel *panel, const struct picture *picture)
{
	char *errors = panel_get(panel, "bus_errors");

	for (unsigned int i = 0; i < 4; i++) {
		sleep_ms(1000 + 270 * i);
		reset_chip(panel, i % 2 ? MODEL_UPSET_REPLUG : MODEL_UPSET_RESET);
		expect_glass_within(panel, picture, BACK_MS);
	}
	expect_str(panel_get(panel, "bus_errors"), errors);
}

TEST_EACH(a_chip_is_back_within_two_seconds, chips)
{
	struct picture picture;

	board_set(BOARD, "realtime", 1);
	board_set(BOARD, "i2c_hz", 100000);
	expect_back_from_resets(plug_answering(module_on(row->module, MODEL_I2C, 0), &picture),
				&picture);
}

TEST_EACH(it_is_back_on_every_adapter, adapters)
{
	struct picture picture;

	board_adapter(BOARD, row->name);
	board_set(BOARD, "realtime", 1);
	expect_back_from_resets(plug_common(&picture), &picture);
}

TEST(a_scroll_is_back_too)
{
	struct model_registers scrolling;
	struct picture picture;
	struct panel *panel = plug_common(&picture);

	panel_set(panel, "scroll", "left");
	scrolling = panel_registers(panel);
	panel_traffic(panel);
	sleep_ms(40000);
	expect_eq(panel_traffic(panel).messages, 0);

	reset_chip(panel, MODEL_UPSET_REPLUG);
	sleep_ms(BACK_MS);
	expect_registers(panel, &scrolling);
}

TEST(a_panel_that_is_pulled_off_and_put_back_is_back_too)
{
	struct picture picture;
	struct panel *panel = plug_common(&picture);

	panel_set(panel, "scroll", "left");
	panel_disconnect(panel);
	sleep_ms(10000);
	reset_chip(panel, MODEL_UPSET_REPLUG);
	board_set(BOARD, "connected", 1);
	sleep_ms(BACK_MS);
	expect_eq(panel_registers(panel).display_on && panel_registers(panel).scrolling, true);

	panel_set(panel, "scroll", "off");
	expect_back_from_resets(panel, &picture);
}

TEST(drawing_without_a_pause_does_not_put_the_poll_off)
{
	struct picture picture;
	struct panel *panel = plug_common(&picture);
	uint64_t end = now_ns() + BACK_MS * NS_PER_MS;

	reset_chip(panel, MODEL_UPSET_RESET);
	while (now_ns() < end) {
		picture.pixel[0][0] ^= 1;
		fb_write(panel_fb(panel), &picture);
		fb_sync(panel_fb(panel));
		sleep_ms(2);
	}
	expect_glass(panel, &picture);
}

TEST(a_lit_panel_is_polled_once_a_second_and_a_dark_one_never)
{
	struct model_counts traffic;
	struct picture picture;
	struct panel *panel = plug_common(&picture);

	sleep_ms(20000);
	traffic = panel_traffic(panel);
	expect_range(traffic.polls, 19, 24);
	expect_eq(traffic.poll_clocks, 40 * traffic.polls);
	expect_eq(traffic.messages, 0);

	panel_set(panel, "backlight/bl_power", "4");
	panel_traffic(panel);
	sleep_ms(20000);
	expect_eq(panel_traffic(panel).polls, 0);

	panel_set(panel, "backlight/bl_power", "0");
	expect_back_from_resets(panel, &picture);
}

static const struct {
	const char *name;
	enum model_reads reads;
} useless[] = {
	{ "refuses", MODEL_READS_REFUSED },
	{ "always_00", MODEL_READS_00 },
	{ "always_ff", MODEL_READS_FF },
};

TEST_EACH(a_chip_that_fails_the_proof_is_never_polled, useless)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES);
	struct picture picture;
	struct panel *panel;

	desc->module.reads = row->reads;
	panel = plug_answering(desc, &picture);
	sleep_ms(5000);
	panel_set(panel, "backlight/bl_power", "4");
	panel_set(panel, "backlight/bl_power", "0");

	reset_chip(panel, MODEL_UPSET_RESET);
	sleep_ms(31000);
	expect_glass(panel, &picture);
	expect_eq(panel_traffic(panel).polls, 0);
	expect_str(panel_get(panel, "bus_errors"), "0");
	expect_eq(klog_count(LOG_WARNING, ""), 0);
}

TEST(a_chip_that_always_says_off_is_never_polled)
{
	struct picture picture;
	struct panel *panel;

	board_mark(BOARD, "lie 1000");
	panel = plug_common(&picture);
	sleep_ms(20000);
	expect_eq(panel_traffic(panel).polls, 0);
}

TEST(nothing_is_read_with_refresh_secs_of_zero)
{
	struct picture picture;

	param_set("ssd131x", "refresh_secs", "0");
	plug_common(&picture);
	sleep_ms(5000);
	expect(!strstr(board_log(BOARD), "i2c-read"), "the chip was read");
}

TEST(polling_ends_when_refresh_secs_becomes_zero)
{
	struct picture picture;
	struct panel *panel = plug_common(&picture);

	param_set("ssd131x", "refresh_secs", "0");
	sleep_ms(5000);
	expect_eq(panel_traffic(panel).polls, 0);
}

TEST(a_logo_is_not_polled)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, 0);
	struct panel *panel;

	desc_add(desc, "solomon,boot-on;");
	answer_reads(&desc->module);
	panel = panel_plug(desc);
	sleep_ms(5000);
	expect_eq(panel_traffic(panel).polls, 0);
}

TEST(a_picture_that_has_faded_out_is_not_brought_back)
{
	struct picture picture;
	struct panel *panel = plug_common(&picture);

	panel_set(panel, "fade", "out");
	reset_chip(panel, MODEL_UPSET_RESET);
	sleep_ms(5000);
	expect_eq(panel_registers(panel).display_on, false);

	panel_set(panel, "fade", "off");
	expect_glass_within(panel, &picture, BACK_MS);
}

/* Returns how many refreshes the next @ms bring. None may show. */
static unsigned int unseen_refreshes(struct panel *panel, unsigned int ms)
{
	struct model_counts traffic;

	model_watch_start(panel->model);
	sleep_ms(ms);
	traffic = panel_traffic(panel);
	expect_eq(traffic.resets, 0);
	expect_eq(model_watch(panel->model)->changes, 0);
	expect_eq(model_watch(panel->model)->went_dark, false);
	expect_str(panel_get(panel, "bus_errors"), "0");

	return traffic.opcode[0xaf];
}

TEST_EACH(a_false_alarm_costs_one_refresh_that_does_not_show, chips)
{
	struct picture picture;
	struct panel *panel = plug_answering(module_on(row->module, MODEL_I2C, WIRE_RES), &picture);

	board_mark(BOARD, "lie 1");
	expect_eq(unseen_refreshes(panel, 10000), 1);
}

TEST_EACH(a_converter_beside_an_external_vcc_is_stopped_again, converters)
{
	struct panel_desc *desc = chip_on(row->chip, MODEL_I2C, 0);
	struct picture picture;
	struct panel *panel;

	desc->module.external_vcc = true;
	desc_add(desc, "solomon,charge-pump-microvolt = <0>;");
	panel = plug_answering(desc, &picture);
	board_mark(BOARD, "lie 1");
	expect_eq(unseen_refreshes(panel, 5000), 1);

	reset_chip(panel, MODEL_UPSET_RESET);
	expect_glass_within(panel, &picture, BACK_MS);
	expect(!model_pump_on(panel->model), "the converter is on");
}

TEST(false_alarms_come_at_a_limited_rate)
{
	struct picture picture;
	struct panel *panel = plug_common(&picture);

	board_mark(BOARD, "alternate");
	expect_eq(unseen_refreshes(panel, 25000), 5);
}

TEST(a_bit_that_stops_following_the_display_is_given_up)
{
	struct picture picture;
	struct panel *panel = plug_common(&picture);

	board_mark(BOARD, "lie 1000");
	expect_eq(unseen_refreshes(panel, 5000), 1);
	sleep_ms(20000);
	expect_eq(panel_traffic(panel).polls, 0);
}
