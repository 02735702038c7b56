// SPDX-License-Identifier: GPL-2.0-only
/* From the bus to registers and RAM, and what can upset them. */
#include <string.h>

#include "check.h"

static const struct model_module plain = { S15 };

TEST(horizontal_mode_fills_the_window_by_rows)
{
	struct model *m = start(plain, "c 20 00 21 05 06 22 02 03; d 01 02 03; d 04 05");

	expect_eq(model_ram(m, 2, 5), 5);
	expect_eq(model_ram(m, 2, 6), 2);
	expect_eq(model_ram(m, 3, 5), 3);
	expect_eq(model_ram(m, 3, 6), 4);
	play(m, "c 22 07 07; d 06");
	expect_eq(model_ram(m, 7, 6), 6);
	BROKEN(m, "");
}

TEST(vertical_mode_fills_the_window_by_columns)
{
	struct model *m = start(plain, "c 20 01 21 05 06 22 02 03; d 01 02 03 04 05");

	expect_eq(model_ram(m, 2, 5), 5);
	expect_eq(model_ram(m, 3, 5), 2);
	expect_eq(model_ram(m, 2, 6), 3);
	expect_eq(model_ram(m, 3, 6), 4);
	BROKEN(m, "");
}

TEST(page_mode_keeps_to_its_page)
{
	struct model *m = start((struct model_module){ SPD }, "c b3 17 0e; d 01 02 03");

	expect_eq(model_ram(m, 3, 126), 1);
	expect_eq(model_ram(m, 3, 127), 2);
	expect_eq(model_ram(m, 3, 0), 3);
	BROKEN(m, "");
}

TEST(sh1107_keeps_to_its_page_or_to_its_column)
{
	struct model *m = start((struct model_module){ SH7 }, "c bf 17 0f; d 01 02");

	expect_eq(model_ram(m, 15, 127), 1);
	expect_eq(model_ram(m, 15, 0), 2);
	play(m, "c 21 bf 10 05; d 03 04");
	expect_eq(model_ram(m, 15, 5), 3);
	expect_eq(model_ram(m, 0, 5), 4);
	BROKEN(m, "");
}

TEST(read_modify_write_ends_where_it_began)
{
	struct model *m = start((struct model_module){ SH6 }, "c b2 18 01 e0; d 01 02; c ee; d 03");

	expect_eq(model_ram(m, 2, 129), 3);
	expect_eq(model_ram(m, 2, 130), 2);
	BROKEN(m, "");
}

TEST(each_chip_has_its_own_reset_values)
{
	static const char * const values[MODEL_CHIPS] = {
		[MODEL_SSD1315] = "81=7f a8=3f d5=80 db=20 8d=10 ad=00",
		[MODEL_SSD1317] = "81=7f a8=5f d5=00 db=00 8d=00 ad=00",
		[MODEL_SPD0301] = "81=7f a8=3f d5=80 db=00 8d=00 ad=00",
		[MODEL_SSD1306] = "81=7f a8=3f d5=80 db=20 8d=10 ad=00",
		[MODEL_SSD1309] = "81=7f a8=3f d5=70 db=34 8d=00 ad=00",
		[MODEL_SSD1305] = "81=80 a8=3f d5=70 db=34 8d=00 ad=00",
		[MODEL_SH1106] = "81=80 a8=3f d5=50 db=35 8d=00 ad=8b",
		[MODEL_SH1107] = "81=80 a8=7f d5=50 db=35 8d=00 ad=81",
	};

	for (int chip = 0; chip < MODEL_CHIPS; chip++) {
		struct model *m = start((struct model_module){ .chip = chip }, "");
		const struct model_registers *reg = &model_state(m)->reg;
		char seen[64];

		sprintf(seen, "81=%02x a8=%02x d5=%02x db=%02x 8d=%02x ad=%02x", reg->contrast,
			reg->multiplex, reg->clock, reg->vcomh, reg->pump, reg->converter);
		expect_str(seen, values[chip]);
	}
}

TEST(ram_starts_as_noise_that_the_seed_picks)
{
	struct model *m = start(plain, ""), *same = start(plain, "");
	struct model *other = model_new(&plain, 2);
	int ones = 0, equal = 0, equal_to_other = 0;

	for (int i = 0; i < 1024; i++) {
		int byte = model_ram(m, i / 128, i % 128);

		ones += __builtin_popcount(byte);
		equal += byte == model_ram(same, i / 128, i % 128);
		equal_to_other += byte == model_ram(other, i / 128, i % 128);
	}
	model_free(other);
	expect_eq(ones > 3800 && ones < 4400, true);
	expect_eq(equal, 1024);
	expect_eq(equal_to_other < 32, true);
}

TEST(every_framing_carries_the_same_bytes)
{
	/* B2 11 03 81 55 as commands, then 5A A5 as data, then E3. */
	static const struct {
		enum model_bus bus;
		const char *script;
		int clocks, messages, longest, bytes;
	} framings[] = {
		{ MODEL_I2C, "c b2 11 03 81 55; d 5a a5; c e3", 9 * 14 + 6, 3, 6, 11 },
		{ MODEL_I2C, "i2c 1 3c 80b2801180038081; i2c 1 3c 8055c05ac0a500e3",
		  166, 2, 8, 16 },
		{ MODEL_SPI4, "c b2 11 03 81; c 55; d 5a a5; c e3", 64, 4, 4, 8 },
		{ MODEL_SPI3, "c b2 11 03 81 55; d 5a a5; c e3", 72, 3, 5, 8 },
		{ MODEL_SPI3, "spi 1 0 8 5904406812ad6b4ae3", 72, 1, 9, 9 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(framings); i++) {
		struct model_module module = { .bus = framings[i].bus };
		struct model *m = start(module, framings[i].script);
		const struct model_counts *counts = model_counts(m);

		test_context("%s", framings[i].script);
		expect_eq(model_state(m)->reg.contrast, 0x55);
		expect_eq(model_ram(m, 2, 19) << 8 | model_ram(m, 2, 20), 0x5aa5);
		expect_eq(counts->clocks, framings[i].clocks);
		expect_eq(counts->messages, framings[i].messages);
		expect_eq(counts->longest, framings[i].longest);
		expect_eq(counts->bytes, framings[i].bytes);
		expect_eq(counts->ram_bytes, 2);
		expect_eq(counts->commands, 5);
		expect_eq(counts->opcode[0x81], 1);
		BROKEN(m, "");
	}
}

TEST(other_devices_traffic_and_unwired_lines_are_ignored)
{
	struct model_module module = { .address = 0x3d };
	struct model *m = start(module, "i2c 1 3d 008111; c 81 22; spi 1 0 8 8133; pin res 0");

	play(m, "rail vdd 0");
	expect_eq(model_state(m)->reg.contrast, 0x11);
	expect_eq(model_counts(m)->messages, 1);
	model_clear_counts(m);
	play(m, "i2c-nak 1 3d");
	expect_eq(model_counts(m)->clocks, 11);
	expect_eq(model_counts(m)->failed, 1);
}

TEST(a_cut_command_takes_the_next_bytes_as_arguments)
{
	struct model *m = start(plain, "cut 81");

	expect_eq(model_state(m)->awaited, 1);
	play(m, "c a7");
	expect_eq(model_state(m)->reg.contrast, 0xa7);
	expect_eq(model_state(m)->reg.inverted, false);
}

TEST(scroll_commands_have_each_chips_length)
{
	static const int lengths[MODEL_CHIPS][3] = {
		[MODEL_SSD1315] = { 6, 7, 6 }, [MODEL_SSD1317] = { 7, 7, 7 },
		[MODEL_SPD0301] = { 7, 7, 7 }, [MODEL_SSD1306] = { 6, 5, 6 },
		[MODEL_SSD1309] = { 7, 7, 7 }, [MODEL_SSD1305] = { 4, 5, 0 },
	};
	static const char * const scripts[] = { "c 27", "c 2a", "c 2d" };

	for (int i = 0; i < 3 * MODEL_CHIPS; i++) {
		struct model *m = start((struct model_module){ .chip = i / 3 }, scripts[i % 3]);

		expect_eq(model_state(m)->awaited, lengths[i / 3][i % 3]);
	}
}

TEST(a_locked_chip_ignores_commands_and_data)
{
	struct model *m = start((struct model_module){ S17 }, "clear; c fd 16 81 11; d 55");

	expect_eq(model_state(m)->reg.contrast, 0x7f);
	expect_eq(model_ram(m, 0, 0), 0);
}

TEST(reset_and_loss_of_vdd_restore_the_reset_values)
{
	static const char * const ways[] = {
		"pin res 0; wait 3; pin res 1", "rail vdd 0; rail vdd 3000000",
	};

	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		struct model_module module = { S17, .res_wired = true, .vdd_wired = true };
		struct model *m = start(module, "rail vdd 3000000; clear; on; c a8 20 a1 d5 f1 81");
		const struct model_state *state = model_state(m);

		play(m, "%s", ways[i]);
		expect_eq(state->reg.display_on || state->reg.seg_remap || state->awaited, false);
		expect_eq(state->reg.multiplex, 95);
		expect_eq(state->reg.clock, 0);
		expect_eq(state->reg.addressing, MODEL_PAGE);
		expect_eq(!(model_ram(m, 0, 0) | model_ram(m, 0, 1)), false);
	}
}

TEST(the_watch_sees_a_flicker_within_one_message)
{
	struct model *m = start(plain, "clear; on");
	const struct model_watch *watch = model_watch(m);

	model_watch_start(m);
	play(m, "c e3 a6 81 7f a8 3f 2e; clear; on; wait 999999");
	expect_eq(watch->changes, 0);
	play(m, "c a7 a6");
	expect_eq(watch->changes, 2);
	play(m, "i2c 1 3c c001802180008000c000");
	expect_eq(watch->changes, 4);
	expect_eq(watch->went_dark, false);
	play(m, "wait 1; c ae af");
	expect_eq(watch->went_dark, true);
	expect_eq(watch->last_change - watch->first_change, 1000);

	play(m, "c ae");
	model_watch_start(m);
	play(m, "d ff");
	expect_eq(watch->was_on || watch->changes, false);
	play(m, "c af ae");
	expect_eq(watch->was_on, true);
}

static void note_event(struct model *m, const struct model_event *event, void *data)
{
	char *notes = data;

	sprintf(notes + strlen(notes), "%s=%02x ", event->name ? event->name : "transfer",
		model_state(m)->reg.contrast);
}

static void note_command(struct model *m, const __u8 *bytes, size_t count, void *data)
{
	char *notes = data;

	sprintf(notes + strlen(notes), "%02x/%zu/%llu ", bytes[0], count, model_now(m));
}

TEST(hooks_run_around_events_and_after_commands)
{
	char notes[128] = "";
	struct model_hooks hooks = {
		.before_event = note_event, .after_event = note_event, .command = note_command,
		.data = notes,
	};
	struct model *m = start(plain, "");

	model_set_hooks(m, &hooks);
	model_feed_line(m, "0 i2c 400 1 3c 008111e3\n500 mark a b");
	expect_str(notes, "transfer=7f 81/2/300 e3/1/400 transfer=11 a b=11 a b=11 ");
}

TEST(upsets_spoil_the_glass_until_a_full_start_up)
{
	static const char * const own_commands[MODEL_CHIPS] = {
		[MODEL_SSD1315] = "ae 2e 40 23 00 d6 00 ad 00 da 12",
		[MODEL_SSD1317] = "fd 12 ae 2e 40 ad 00 da 12",
		[MODEL_SPD0301] = "fd 12 ae 2e 40 da 12",
		[MODEL_SSD1306] = "ae 2e 40 23 00 d6 00 da 12",
		[MODEL_SSD1309] = "fd 12 ae 2e 40 da 12",
		[MODEL_SSD1305] = "ae 2e 40 da 12",
		[MODEL_SH1106] = "ae 40 da 12",
		[MODEL_SH1107] = "ae 20 dc 00",
	};

	for (int i = 0; i < MODEL_CHIPS * (MODEL_UPSET_STALE + 1); i++) {
		enum model_chip chip = i % MODEL_CHIPS;
		struct model_module module = { .chip = chip, .width = 16, .col_offset = 100 };
		struct model *m = start(module, "clear; on");

		test_context("chip %d, upset %d", chip, i / MODEL_CHIPS);
		model_watch_start(m);
		model_upset(m, i / MODEL_CHIPS);
		expect_eq(model_watch(m)->changes, 1);
		play(m, "c %s a0 a4 a6 c0 d3 00 a8 %02x; clear", own_commands[chip],
		     model_datasheet(chip)->rows - 1);
		play(m, "c %s; d 02; on", model_has_command(chip, 0x22) ? "21 64 64" : "16 04");
		LIT(m, 500, "0,1");
		BROKEN(m, "");
	}
}

TEST(rules_broken_in_ignorance_of_an_upset_say_so)
{
	struct model_module module = { .res_wired = true };
	struct model *m = start(module, "pin res 0; wait 3; pin res 1; clear; on");

	model_upset(m, MODEL_UPSET_REPLUG);
	play(m, "c 21 00 7f; clear; on; c b0");
	BROKEN(m, "V32upset V05upset V04");
}
