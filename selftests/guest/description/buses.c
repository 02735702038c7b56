// SPDX-License-Identifier: GPL-2.0-only
/* Addresses, clocks, adapters with limits, and the two ways of addressing the RAM. */

#include <linux/i2c.h>

#include "lib/harness.h"

#define BOARD		1
#define RULE_CLOCK	28

static struct panel *new_panel(enum model_bus bus)
{
	struct panel *panel = panel_new(module_on(SSD1315_128X64, bus, WIRE_ALL));

	panel_demand_whole_commands(panel);

	return panel;
}

/*
 * A piece that lacked its control byte would put the wrong picture on the
 * glass. Returns the bytes in the longest message.
 */
static unsigned int show_cards(struct panel *panel)
{
	panel_probe(panel);
	panel_show_cards(panel, 2);
	expect_str(panel_get(panel, "bus_errors"), "0");
	expect_eq(klog_count(LOG_ERR, ""), 0);

	return model_counts(panel->model)->longest;
}

static void expect_refused_for(struct panel *panel, const char *lack)
{
	expect_eq(panel_try_probe(panel), false);
	expect_eq(klog_count(LOG_ERR, lack), 1);
	expect_eq(board_get(BOARD, "transfers"), 0);
	expect_nothing_left(panel);
}

TEST(i2c_works_at_3dh)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES);

	desc->module.address = 0x3d;
	panel_show_cards(panel_plug(desc), 1);
	expect(!strstr(board_log(BOARD), " 3c"), "a message went to 3Ch");
}

static const struct {
	const char *name;
	enum model_chip chip;
	unsigned int hz, notices;
} clocks[] = {
	{ "1mhz", MODEL_SSD1315, 1000000, 0 },
	{ "10mhz", MODEL_SSD1315, 10000000, 0 },
	{ "25mhz", MODEL_SSD1315, 25000000, 1 },
	{ "ssd1305_5mhz", MODEL_SSD1305, 5000000, 1 },
	{ "sh1106_4mhz", MODEL_SH1106, 4000000, 0 },
	{ "sh1106_5mhz", MODEL_SH1106, 5000000, 1 },
	{ "sh1107_5mhz", MODEL_SH1107, 5000000, 1 },
};

static void expect_clock(struct model *model, const struct model_event *event, void *hz)
{
	if (event->type == MODEL_EVENT_SPI)
		expect_eq(event->hz, *(unsigned int *)hz);
}

TEST_EACH(the_spi_clock_is_obeyed_with_a_notice_if_too_fast, clocks)
{
	struct panel_desc *desc = chip_on(row->chip, MODEL_SPI4, WIRE_RES);
	struct model_hooks hooks = { .after_event = expect_clock, .data = &desc->spi_hz };
	struct panel *panel;

	desc->spi_hz = row->hz;
	panel = panel_new(desc);
	model_waive(panel->model, RULE_CLOCK, row->notices);
	model_set_hooks(panel->model, &hooks);
	panel_probe(panel);
	panel_show_cards(panel, 1);

	fb_blank(panel_fb(panel), true);
	fb_blank(panel_fb(panel), false);
	panel_sync(panel);
	expect_eq(klog_count(LOG_NOTICE, "Hz"), row->notices);
}

TEST(spi_mode_3_works)
{
	struct panel *panel = new_panel(MODEL_SPI4);

	desc_add(&panel->desc, "spi-cpol; spi-cpha;");
	show_cards(panel);
	expect(strstr(board_log(BOARD), " 8000000 3 8 "), "the driver changed the mode");
}

TEST(three_wire_spi_uses_9_bit_words_where_it_can)
{
	show_cards(new_panel(MODEL_SPI3));
	expect(strstr(board_log(BOARD), " 8000000 0 9 "), "no 9-bit word was sent");
}

static void show_packed(enum known_module module)
{
	struct panel *panel = panel_new(module_on(module, MODEL_SPI3, WIRE_RES));
	struct picture picture;

	board_set(BOARD, "spi_8bit_only", 1);
	panel_demand_whole_commands(panel);
	show_cards(panel);

	/* Runs of each length, so that every remainder of eight words is padded. */
	panel_picture(panel, &picture);
	panel_show(panel, &picture);
	for (int length = 1; length <= 17; length++) {
		test_context("%s, a run of %d bytes", panel->desc.name, length);
		picture_rect(&picture, 3, length, length, 1, true);
		panel_show(panel, &picture);
	}
	panel_free(panel);
}

TEST(three_wire_spi_is_packed_for_an_8_bit_controller)
{
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (!model_datasheet(chips[i].chip)->lacks_spi3)
			show_packed(chips[i].module);
}

static const struct {
	const char *name;
	unsigned int bytes;
} limits[] = {
	{ "16", 16 }, { "31", 31 }, { "61", 61 }, { "200", 200 },
};

TEST_EACH(a_declared_max_write_len_is_kept, limits)
{
	struct panel *panel = new_panel(MODEL_I2C);

	board_set(BOARD, "i2c_max_write_len", row->bytes);
	expect_eq(show_cards(panel), row->bytes);
}

TEST_EACH(i2c_max_message_is_kept, limits)
{
	param_set("ssd131x-i2c", "max_message", row->name);
	expect_eq(show_cards(new_panel(MODEL_I2C)), row->bytes);
}

TEST(i2c_messages_have_at_most_255_bytes_by_default)
{
	expect_eq(show_cards(new_panel(MODEL_I2C)), 255);
}

TEST(a_large_max_message_sends_a_frame_whole)
{
	param_set("ssd131x-i2c", "max_message", "4096");
	expect_eq(show_cards(new_panel(MODEL_I2C)), 1 + 1024);
}

TEST(an_smbus_adapter_with_block_writes_works)
{
	struct panel *panel = new_panel(MODEL_I2C);

	board_set(BOARD, "i2c_functionality", I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_I2C_BLOCK);
	expect_eq(show_cards(panel), 1 + I2C_SMBUS_BLOCK_MAX);
}

static const struct {
	const char *name;
	unsigned int bytes, error;
} bridges[] = {
	{ "einval_above_61", 61, EINVAL },
	{ "eopnotsupp_above_32", 32, EOPNOTSUPP },
	{ "einval_above_16", 16, EINVAL },
	{ "eio_after_60", 60, EIO },
	{ "eio_after_120", 120, EIO },
};

static void act_as_bridge(unsigned int bytes, unsigned int error)
{
	board_set(BOARD, "i2c_refuse_above", bytes);
	board_set(BOARD, "i2c_refuse_errno", error);
	board_set(BOARD, "i2c_refuse_late", error == EIO);
}

/* Returns how many messages the bridge refused. The pause leaves time for recovery. */
static unsigned int show_noise(struct panel *panel)
{
	unsigned int before = board_get(BOARD, "too_long");
	static uint32_t seed;
	struct picture picture;

	panel_picture(panel, &picture);
	picture_random(&picture, ++seed);
	fb_write(panel_fb(panel), &picture);
	sleep_ms(1000);
	panel_sync(panel);
	expect_glass(panel, &picture);

	return board_get(BOARD, "too_long") - before;
}

TEST_EACH(a_bridge_that_refuses_long_messages_gets_shorter_ones, bridges)
{
	struct panel *panel = new_panel(MODEL_I2C);

	test_timeout(300);
	param_set("ssd131x", "refresh_secs", "0");
	act_as_bridge(row->bytes, row->error);
	panel_probe(panel);
	expect_range(show_noise(panel), 1, 8);
	expect_range(model_counts(panel->model)->longest, row->bytes / 2, row->bytes);
	expect_eq(show_noise(panel), 0);

	/* The full length gets one trial after 10 seconds, and the next after 100. */
	sleep_ms(10000);
	expect_eq(show_noise(panel), 1);
	sleep_ms(90000);
	expect_eq(show_noise(panel), 0);
	sleep_ms(10000);
	expect_eq(show_noise(panel), 1);
	expect_eq(strcmp(panel_get(panel, "bus_errors"), "0") != 0, row->error == EIO);
}

static unsigned int longest_in_noise(struct panel *panel)
{
	model_clear_counts(panel->model);
	show_noise(panel);

	return model_counts(panel->model)->longest;
}

TEST_EACH(the_full_length_returns_after_each_passing_refusal, bridges)
{
	struct panel *panel = new_panel(MODEL_I2C);

	show_cards(panel);
	for (int round = 0; round < 3; round++) {
		act_as_bridge(row->bytes, row->error);
		expect_range(show_noise(panel), 1, 12);
		act_as_bridge(0, row->error);
		expect_range(longest_in_noise(panel), row->bytes / 2, row->bytes);
		sleep_ms(10000);
		expect_eq(longest_in_noise(panel), 255);
	}
}

/* A Raspberry Pi says EIO when nothing answers, whatever the length. */
TEST(an_outage_with_eio_does_not_shorten_the_messages)
{
	struct panel *panel = new_panel(MODEL_I2C);

	board_set(BOARD, "i2c_nak_errno", EIO);
	show_cards(panel);
	for (unsigned int refused = 1; refused <= 12; refused++) {
		test_context("after %u messages that nobody answered", refused);
		board_fault(BOARD, STUB_FAULT_REFUSE, 0, refused, 0);
		show_noise(panel);
		expect_eq(board_get(BOARD, "fault_count"), 0);
		expect_eq(longest_in_noise(panel), 255);
	}
}

TEST(an_adapter_without_block_writes_is_refused_by_name)
{
	struct panel *panel = new_panel(MODEL_I2C);

	board_set(BOARD, "i2c_functionality",
		  I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_WORD_DATA | I2C_FUNC_SMBUS_BLOCK_DATA);
	expect_refused_for(panel, "WRITE_I2C_BLOCK");
}

TEST(an_adapter_too_short_for_a_command_is_refused_by_name)
{
	struct panel *panel = new_panel(MODEL_I2C);

	board_set(BOARD, "i2c_max_write_len", 2);
	expect_refused_for(panel, "max_write_len");
}

TEST(an_spi_controller_too_short_for_a_command_is_refused_by_name)
{
	struct panel *panel = new_panel(MODEL_SPI4);

	board_set(BOARD, "spi_max_transfer", 2);
	expect_refused_for(panel, "max_transfer_size");
}

/* The model counts words, and the limit is on the bytes that hold them. */
static const struct spi_kind {
	const char *name;
	enum model_bus bus;
	bool only_8_bits;
	unsigned int words_in_31_bytes;
} spi_kinds[] = {
	{ "spi4", MODEL_SPI4, true, 31 },
	{ "spi3", MODEL_SPI3, false, 15 },
	{ "spi3_packed", MODEL_SPI3, true, 24 },
};

static void expect_31_bytes(struct model *model, const struct model_event *event, void *data)
{
	if (event->type == MODEL_EVENT_SPI)
		expect_range(event->count * (event->bits > 8 ? 2 : 1), 1, 31);
	expect_eq(model_state(model)->awaited, 0);
}

static void show_cards_in_31_bytes(const struct spi_kind *kind)
{
	struct panel *panel = new_panel(kind->bus);

	board_set(BOARD, "spi_8bit_only", kind->only_8_bits);
	model_set_hooks(panel->model, &(struct model_hooks){ .after_event = expect_31_bytes });
	expect_range(show_cards(panel), kind->words_in_31_bytes, 31);
}

TEST_EACH(a_declared_spi_transfer_size_is_kept, spi_kinds)
{
	board_set(BOARD, "spi_max_transfer", 31);
	show_cards_in_31_bytes(row);
}

TEST_EACH(spi_max_message_is_kept, spi_kinds)
{
	param_set("ssd131x-spi", "max_message", "31");
	show_cards_in_31_bytes(row);
}

/* Returns how many addresses were set by page-mode commands, and how many by windows. */
static void draw_in_mode(const char *mode, enum known_module module, unsigned int *by_page,
			 unsigned int *by_window)
{
	const struct model_counts *counts;
	struct picture picture;
	struct panel *panel;
	uint32_t random = 1;

	param_set("ssd131x", "addressing", mode);
	panel = panel_plug(module_on(module, MODEL_I2C, WIRE_RES));
	panel_show_cards(panel, 1);

	/* Specks suit page mode, and tall bars a window. */
	panel_picture(panel, &picture);
	for (int round = 0; round < 12; round++) {
		for (int i = 0; i < 6; i++)
			picture_rect(&picture, random_between(&random, 0, picture.width - 1),
				     round % 2 ? random_between(&random, 0, picture.height - 1) : 0,
				     2, round % 2 ? 1 : picture.height, true);
		panel_show(panel, &picture);
	}

	counts = model_counts(panel->model);
	*by_window = counts->opcode[0x21] + counts->opcode[0x22];
	*by_page = 0;
	for (unsigned int page = 0; page < MODEL_MAX_PAGES; page++)
		*by_page += counts->opcode[0xb0 + page];
	panel_free(panel);
}

static const struct {
	const char *name;
	bool page, window;
} modes[] = {
	{ "page", true, false },
	{ "horizontal", false, true },
	{ "auto", true, true },
};

/*
 * The model's rules see to it that no command comes in the wrong mode. A chip
 * that has no window stays in page mode, whatever the parameter says.
 */
TEST_EACH(the_addressing_parameter_picks_the_commands, modes)
{
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
		bool has_window = model_has_command(chips[i].chip, 0x22);
		unsigned int by_page, by_window;

		test_context("%s", chips[i].name);
		draw_in_mode(row->name, chips[i].module, &by_page, &by_window);
		expect_eq(by_page > 0, row->page || !has_window);
		expect_eq(by_window > 0, row->window && has_window);
	}
}

TEST(an_unknown_addressing_mode_is_refused)
{
	static const char path[] = "/sys/module/ssd131x/parameters/addressing";

	param_set("ssd131x", "addressing", "page");
	expect_errno(file_try_write(path, "vertical"), EINVAL);
	expect_str(file_read(path), "page");
}
