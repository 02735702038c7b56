// SPDX-License-Identifier: GPL-2.0-only
/* Each rule is tripped, alone, and missed narrowly. */
#include <string.h>

#include "check.h"

#define RES		.res_wired = true
#define VDD		.vdd_wired = true
#define VBAT		.vbat_wired = true
#define VCC		.vcc_wired = true
#define SPI4		.bus = MODEL_SPI4
#define SPI3		.bus = MODEL_SPI3

#define VDD_ON		"rail vdd 3300000; "
#define VBAT_ON		"rail vbat 3300000; "
#define VCC_ON		"rail vcc 12000000; "
#define PULSE		"pin res 0; wait 3; pin res 1; "
#define LONG_PULSE	"pin res 0; wait 10; pin res 1; wait 2; "
#define LIT_UP		"clear; on; "
#define SCROLL		"c 26 00 00 07 07 00 7f 2f; "
#define SHIFT		"c 2d 00 00 01 07 00 7f; "
#define READ		"i2c-read 400000 3c 1; "
#define POLL		"i2c 400000 3c 00; " READ
#define REFUSED_POLL	"i2c 400000 3c 00; i2c-nak 400000 3c; "
#define UP		"29 00 00 07 07 01 00 7f"

/* A fresh chip plays @first, and then either @trip or @miss. */
static const struct rule_case {
	unsigned int rule;
	struct model_module module;
	const char *first, *trip, *miss;
} cases[] = {
	{ 1, { S15 }, "", "c fd", "c e3" },
	{ 1, { S15 }, "", "c a2", "c a1" },
	{ 1, { S17 }, "", "c 8d", "c bb" },
	{ 1, { SPD }, "", "c ad", "c dc 03" },
	{ 1, { S06 }, "", "c ad", "c 23 00 d6 00" },
	{ 1, { S06 }, "", SHIFT, "c 27 00 00 07 07 00 ff" },
	{ 1, { S09 }, "", "c 8d", "c dc 03 fd 12" },
	{ 1, { S05 }, "", "c 2c", "c 82 00 92 00 00 00 00 ab 00 01 02 e0 ee" },
	{ 1, { SH6 }, "", "c 20", "c 33 cf 7f" },
	{ 1, { SH6 }, "", "c 2e", "c e3" },
	{ 1, { SH7 }, "", "c 40", "c dc 7f" },
	{ 1, { SH7 }, "", "c da", "c 21 20" },
	{ 2, { S15 }, "", "c db 50", "c db 40" },
	{ 2, { S17 }, "", "c ad 20", "c db 38" },
	{ 2, { SPD }, "", "c da 10", "c db 3c 20 fc" },
	{ 2, { S15 }, "", "c 2c 00 00 00 07 00 7f", "c 2c 00 00 01 07 00 7f" },
	{ 2, { S15 }, "", "c 23 10", "c 23 20" },
	{ 2, { S06 }, "", "c 26 00 00 07 07 00 7f", "c 26 00 00 07 07 00 ff" },
	{ 2, { S06 }, "", "c 29 01 00 07 07 01", "c 29 00 00 07 07 01" },
	{ 2, { S06 }, "", "c db 08", "c db 30" },
	{ 2, { S05 }, "", "c ad 00", "c ad 8e" },
	{ 2, { SH6 }, "", "c da 32", "c da 02 db ff" },
	{ 2, { SH6 }, "", "c ad 81", "c ad 8b" },
	{ 2, { SH7 }, "", "c ad 30", "c ad 81" },
	{ 3, { S15 }, "", "c 20 03", "c 20 02" },
	{ 4, { S15 }, "c 20 00", "c b0", "c 20 02 b0" },
	{ 4, { SPD }, "c 20 01", "c 10", "c 20 02 10" },
	{ 5, { S15 }, "", "c 22 00 07", "c 20 01 22 00 07" },
	{ 6, { S15 }, "c 20 00", "c 21 00 80", "c 21 00 7f" },
	{ 6, { S17 }, "c 20 00", "c 22 00 0c", "c 22 00 0b" },
	{ 6, { SPD }, "", "c 18", "c 17" },
	{ 6, { S17 }, "", "c 26 00 00 00 0c 00 00 7f", "c 26 00 00 00 0b 00 00 7f" },
	{ 6, { S15 }, "", "c b8", "c b7" },
	{ 6, { S06 }, "c 20 00", "c 22 00 ff", "c 22 00 07" },
	{ 6, { S05 }, "c 20 00", "c 21 00 84", "c 21 00 83" },
	{ 6, { SH6 }, "c 18", "c 04; d 00", "c 03; d 00" },
	{ 6, { SH7 }, "", "c 18", "c 17 bf" },
	{ 7, { S15 }, "", "c a8 0e", "c a8 0f" },
	{ 7, { S17 }, "", "c a8 60", "c a8 5f" },
	{ 7, { S05 }, "", "c a8 00", "c a8 0f" },
	{ 8, { S17 }, "", "c a2 60", "c a2 5f" },
	{ 8, { S17 }, "", "c d3 60", "c d3 5f" },
	{ 9, { S15 }, "", "c 81 00", "c 81 01" },
	{ 9, { S17 }, "", "c 81 00", "c 81 01" },
	{ 10, { SPD }, "", "c d9 f0", "c d9 f1 81 00" },
	{ 10, { S15 }, "", "c d9 0f", "c d9 1f" },
	{ 10, { SH6 }, "", "c d9 10", "c d9 11 81 00 a8 00" },
	{ 10, { SH7 }, "", "c d9 01", "c d9 10" },
	{ 11, { S17 }, "", "c d5 09", "c d5 f8" },
	{ 12, { S15 }, "", "c 8d 15", "c 8d 95 8d 94" },
	{ 13, { S15 }, "clear", "c af", "c 8d 14 af" },
	{ 13, { S06 }, "clear", "c af", "c 8d 14 af" },
	{ 13, { SH6 }, "clear", "c ad 8a af", "c af" },
	{ 14, { S15 }, LIT_UP, "c 8d 10 ae", "c ae 8d 10" },
	{ 14, { VBAT }, VBAT_ON LIT_UP "c ae", "rail vbat 0", "c 8d 10; rail vbat 0" },
	{ 15, { .external_vcc = true }, "", "c 8d 14", "c 8d 10" },
	{ 15, { VBAT }, "rail vbat 3700000", "c 8d 95", "c 8d 94" },
	{ 15, { VBAT }, "clear; c 8d 14", "c af", VBAT_ON "c af" },
	{ 15, { SH6, .external_vcc = true }, "clear", "c af", "c ad 8a af" },
	{ 15, { SH7, VBAT }, "clear", "c af", VBAT_ON "c af" },
	{ 16, { .no_iref_resistor = true }, "clear", "on", "c ad 30; on" },
	{ 16, { S17 }, "clear", "c ad 10; on", "c ad 00; on" },
	{ 17, { S15 }, SCROLL, "d 00", "c 2e; d 00" },
	{ 17, { S15 }, SCROLL, SHIFT, "c 2e; " SHIFT },
	{ 18, { S15 }, SCROLL, "c " UP, "c 2e " UP },
	{ 19, { S15 }, "", "c 2f", SCROLL },
	{ 20, { S15 }, LIT_UP SCROLL "c 2e", "d 00*1023; wait 250000", "d 00*1024; wait 999999" },
	{ 20, { S15 }, LIT_UP SCROLL "c 2e; d 00; wait 200000", "c 21 00 00; d 00; wait 200000",
	  "d 00; wait 200000" },
	{ 20, { S15 }, LIT_UP SCROLL "c 2e", "c 2f", "clear; c 2f" },
	{ 20, { S15 }, LIT_UP SCROLL "c 2e ae; wait 999999", "c af", "clear; c af" },
	{ 20, { .height = 32 }, "c a8 1f; " LIT_UP SCROLL "c 2e; d 00*512; wait 999999", "c 41",
	  "d 00*128; c 41" },
	{ 21, { S15 }, "", "c 26 00 01 00 00 00 7f", "c 26 00 01 00 01 05 05" },
	{ 21, { SPD }, "", "c 29 00 00 00 07 01 06 05", "c 29 00 00 00 07 01 05 05" },
	{ 21, { S15 }, "", "c 2c 00 00 01 07 05 05", "c 2c 00 00 01 07 05 06" },
	/* Two frames of 64 rows of 107 clocks at 620 kHz are 22090.3 us. */
	{ 22, { S15 }, SHIFT, "wait 22090; " SHIFT, "wait 22091; " SHIFT },
	{ 23, { S15 }, "c a8 1f " UP, "c 2f", "c a3 00 20 2f" },
	{ 23, { S15 }, "c " UP, "c a3 01 40 2f", "c a3 01 3f 2f" },
	{ 23, { S15 }, "c " UP, "c a3 00 01 2f", "c a3 00 02 2f" },
	{ 23, { S15 }, "c a3 00 20", "c 60", "c 5f" },
	{ 24, { S15 }, "c d6 01", "c da 02", "c da 32" },
	{ 25, { S17 }, "c fd 16", "c ae", "c e3 fd 12 ae" },
	{ 25, { SPD }, "c fd 16", "d 00", "c fd 12; d 00" },
	{ 26, { S15 }, "", "i2c 400000 3c 01e3", "i2c 400000 3c 80e3c00000e3" },
	{ 27, { S15 }, "", "i2c-read 400000 3c 1", "i2c-read 400000 48 1" },
	{ 27, { SPI4 }, "", "spi-read 1000000 1", "c e3" },
	{ 27, { SH6, SPI4 }, "", "spi-read 1000000 1", "c e3" },
	{ 27, { S06 }, "", "i2c-read 400000 3c 1", "c e3" },
	{ 27, { S15 }, "", "i2c 400000 3c 40; " READ, POLL },
	{ 27, { S06 }, "", "c e3; " READ, "c e3; " POLL },
	{ 27, { S15 }, "i2c 400000 3c 00", "i2c-read 400000 3c 2", READ },
	{ 27, { S15 }, POLL, READ, POLL },
	{ 28, { S15 }, "", "i2c 400001 3c 00e3", "i2c 400000 3c 00e3" },
	{ 28, { SPI4 }, "", "spi 10000001 0 8 e3", "spi 10000000 0 8 e3" },
	{ 28, { S05, SPI4 }, "", "spi 4000001 0 8 e3", "spi 4000000 0 8 e3" },
	{ 28, { SH6, SPI4 }, "", "spi 4000001 0 8 e3", "spi 4000000 0 8 e3" },
	{ 28, { SH7, SPI4, VDD }, "rail vdd 1800000", "spi 2000001 0 8 e3", "spi 2000000 0 8 e3" },
	{ 30, { RES }, "", "pin res 0; wait 2; pin res 1", PULSE },
	{ 30, { SH7, RES }, "pin res 0; wait 9", "pin res 1", "wait 1; pin res 1" },
	{ 31, { RES, VDD }, VDD_ON, "wait 19999; " PULSE, "wait 20000; " PULSE },
	{ 31, { S17, RES, VDD }, "pin res 0; " VDD_ON "pin res 1", PULSE, "wait 20000; " PULSE },
	{ 32, { VDD }, "", "c e3", VDD_ON "c e3" },
	{ 32, { RES }, "pin res 0; wait 3", "c e3", "pin res 1; c e3" },
	{ 32, { RES }, "", "c e3; c e3", PULSE "c e3" },
	{ 32, { SPD, RES, VDD }, "pin res 0; " VDD_ON "wait 10; pin res 1", "c e3", PULSE "c e3" },
	{ 32, { RES, VDD }, "pin res 0; " VDD_ON "wait 20002", "pin res 1; c e3",
	  "wait 1; pin res 1; c e3" },
	{ 32, { RES, VDD }, VDD_ON "wait 20000; " PULSE, "rail vdd 0; " VDD_ON "c e3", "c e3" },
	{ 32, { SH6, RES }, "pin res 0; wait 10; pin res 1", "wait 1; c e3", "wait 2; c e3" },
	{ 32, { SH6, RES, VDD }, "pin res 0; " VDD_ON "wait 9", "pin res 1; wait 2; c e3",
	  "wait 1; pin res 1; wait 2; c e3" },
	{ 33, { VDD, VBAT }, "", VBAT_ON VDD_ON, VDD_ON VBAT_ON },
	{ 33, { S17, VDD, VCC }, "", VCC_ON VDD_ON, VDD_ON VCC_ON },
	{ 33, { S17, RES, VCC }, "pin res 0; wait 2", VCC_ON, "wait 1; " VCC_ON },
	{ 33, { SH6, RES, VDD }, "", VDD_ON, "pin res 0; " VDD_ON },
	{ 33, { S06, RES, VBAT }, "", PULSE VBAT_ON LIT_UP, VBAT_ON PULSE LIT_UP },
	{ 33, { SH7, RES, VCC, .external_vcc = true }, "", LONG_PULSE VCC_ON LIT_UP,
	  VCC_ON LONG_PULSE LIT_UP },
	{ 34, { S17, VCC }, "clear", "c af", VCC_ON "c af" },
	{ 35, { S17, VCC }, VCC_ON LIT_UP, "rail vcc 0", "c ae; rail vcc 0" },
	{ 36, { VDD, VBAT }, VDD_ON VBAT_ON, "rail vdd 0", "rail vbat 0; rail vdd 0" },
	{ 36, { SPD, VDD, VCC }, VDD_ON VCC_ON, "rail vdd 0", "rail vcc 0; rail vdd 0" },
	{ 37, { VDD }, "", "rail vdd 3500001", "rail vdd 3500000" },
	{ 37, { S17, VDD }, "", "rail vdd 3300001", "rail vdd 1650000" },
	{ 37, { SPD, VCC }, "", "rail vcc 16000001", "rail vcc 7000000" },
	{ 37, { VBAT }, "", "rail vbat 5000000", "rail vbat 4500000" },
	{ 37, { VDD, VBAT }, VDD_ON, "rail vbat 3200000", VBAT_ON },
	{ 37, { S06, VBAT }, "", "rail vbat 3299999", VBAT_ON },
	{ 37, { S05, VDD }, "", "rail vdd 2399999", "rail vdd 2400000" },
	{ 37, { SH7, VBAT }, "", "rail vbat 3500001", "rail vbat 2400000" },
	{ 38, { S15 }, "c 20 00", "c 21 05 04", "c 21 05 05" },
	{ 39, { S15 }, "", "d 00*129", "d 00*128; c 00 10; d 00" },
	{ 39, { SH6 }, "", "d 00*133", "d 00*132" },
	{ 40, { S15 }, "c 20 00 21 00 7f", "d 00", "c 22 00 07 20 00; d 00" },
	{ 40, { S15 }, "clear; c 20 02 b0 00", "d 00", "c 10; d 00" },
	{ 40, { SH7 }, "c 21 00 10", "d 00", "c b0; d 00" },
	{ 41, { S15 }, "c 81", "d 00", "c 7f; d 00" },
	{ 42, { S15 }, "", "i2c 400000 3c 80e380", "i2c 400000 3c 80e300" },
	{ 42, { SPI3 }, "", "spi 1000000 0 8 7180", "spi 1000000 0 8 71b8dc6e371b8dc6e3" },
	{ 43, { S15 }, "c 20 00 21 00 7f 22 00 07", "d 00*1023; on", "d 00*1024; on" },
	{ 43, { RES }, PULSE "clear; " PULSE, "on", "c a5; on" },
	{ 43, { .width = 64, .height = 32, .col_offset = 32 },
	  "c a8 1f 20 00 21 20 5f 22 00 03; d 00*256; on", SCROLL, "c 26 00 00 07 03 20 5f 2f" },
	{ 43, { .height = 32 }, "c a8 1f 20 00 21 00 7f 22 00 07; d 00*512; on", "c 41",
	  "d 00*128; c 48" },
	{ 43, { .height = 32 }, "c 20 00 21 00 7f 22 00 07; d 00*512; on", "c " UP " 2f",
	  "c a3 00 20 " UP " 2f" },
	{ 43, { SH7, .width = 1, .height = 9 }, "c a8 00; d 00", "on", "c b1 00; d 00; on" },
	{ 44, { S15 }, SHIFT, "wait 22090; d 00", "wait 22091; d 00" },
	/* Two frames of 96 rows of 73 clocks at 720 kHz, divided by 4, are 77866.7 us. */
	{ 44, { S17 }, "c d5 02 2c 00 00 01 0b 00 00 7f", "wait 77866; d 00", "wait 77867; d 00" },
	{ 45, { SPI4 }, "", "spi 1000000 1 8 e3", "spi 1000000 3 8 e3" },
	{ 45, { SPI4 }, "", "spi 1000000 0 9 000000000000000000000000", "c 00" },
	{ 46, { SH6 }, LIT_UP, "c ad 8b", "c ae ad 8b af" },
	{ 46, { SH7 }, LIT_UP, "c ad 8b", "c ae ad 8b af" },
	{ 47, { S05 }, "", "c 26 01 00 07 07", "c 26 01 00 06 07" },
	{ 47, { S05 }, "", "c 29 05 00 00 07 01", "c 29 04 00 00 07 01" },
	{ 47, { S05 }, "", "c 91 3f 3f 3f 1e", "c 91 3f 3f 3f 1f" },
	{ 47, { S05 }, "", "c d8 04", "c d8 35" },
	{ 47, { S05 }, "", "c ad 8f", "c ad 8e" },
};

TEST(each_rule_is_tripped_alone_and_missed_narrowly)
{
	/* V29 needs a transfer that takes time, and has a test of its own. */
	bool covered[MODEL_RULES + 1] = { [29] = true };

	for (const struct rule_case *c = cases; c < cases + ARRAY_SIZE(cases); c++) {
		struct model *tripped = start(c->module, c->first);
		struct model *missed = start(c->module, c->first);
		char id[16];

		sprintf(id, "V%02u", c->rule);
		test_context("%s after \"%s\", trip \"%s\"", id, c->first, c->trip);
		BROKEN(tripped, "");
		play(tripped, "%s", c->trip);
		BROKEN(tripped, id);
		test_context("%s after \"%s\", miss \"%s\"", id, c->first, c->miss);
		play(missed, "%s", c->miss);
		BROKEN(missed, "");
		covered[c->rule] = true;
	}
	for (int rule = 1; rule <= MODEL_RULES; rule++) {
		test_context("V%02d", rule);
		expect_eq(covered[rule] && model_rule_name(rule), true);
	}
}

TEST(dc_must_not_change_during_a_transfer)
{
	struct model *m = start((struct model_module){ SPI4 }, "");

	model_feed_line(m, "0 spi 8000 1000000 0 8 e3\n8000 pin dc 1");
	BROKEN(m, "");
	model_feed_line(m, "9000 spi 17000 1000000 0 8 00\n16999 pin dc 0");
	BROKEN(m, "V29");
}

TEST(the_sino_wealth_chips_may_be_read_over_i2c)
{
	BROKEN(start((struct model_module){ SH6 }, "i2c-read 400000 3c 1"), "");
	BROKEN(start((struct model_module){ SH7 }, "i2c-read 400000 3c 1"), "");
}

TEST(a_poll_disturbs_nothing_and_is_counted_apart)
{
	for (enum model_chip chip = 0; chip < MODEL_CHIPS; chip++) {
		struct model *m = start((struct model_module){ .chip = chip }, LIT_UP "d 01; c 81");
		struct model_state before = *model_state(m);

		test_context("%s", model_datasheet(chip)->name);
		model_clear_counts(m);
		play(m, POLL POLL);
		expect_eq(memcmp(&before.reg, &model_state(m)->reg, sizeof(before.reg)), 0);
		expect_eq(model_state(m)->awaited, 1);
		expect_eq(model_counts(m)->polls, 2);
		expect_eq(model_counts(m)->poll_clocks, 80);
		expect_eq(model_counts(m)->messages, 0);
		BROKEN(m, "");
	}
}

TEST(each_kind_of_module_has_its_status)
{
	static const int kinds[][2] = {
		[MODEL_READS_ANSWERED] = { 0x40, 0x00 },
		[MODEL_READS_REFUSED] = { -1, -1 },
		[MODEL_READS_00] = { 0x00, 0x00 },
		[MODEL_READS_FF] = { 0xff, 0xff },
	};

	for (enum model_reads reads = 0; reads < ARRAY_SIZE(kinds); reads++) {
		struct model *m = start((struct model_module){ .reads = reads }, "");

		test_context("kind %d", reads);
		expect_eq(model_status(m), kinds[reads][0]);
		play(m, LIT_UP);
		expect_eq(model_status(m), kinds[reads][1]);
		model_upset(m, MODEL_UPSET_RESET);
		expect_eq(model_status(m), kinds[reads][0]);
	}
	expect_eq(model_status(start((struct model_module){ RES }, "pin res 0")), -1);
}

TEST(a_report_has_the_time_the_line_and_the_command)
{
	struct model *m = start((struct model_module){ S15 }, "c e3; wait 7; c ae 81 00 81 00");
	const struct model_violation *v = model_violation(m, 0);

	expect_eq(v->time, 7000);
	expect_eq(v->line, 2);
	expect_str(v->name, "contrast-zero");
	expect_str(v->text, "81 00 (contrast): the least contrast is 01");
	BROKEN(m, "V09");
}

TEST(a_waived_rule_is_not_reported)
{
	struct model *m = start((struct model_module){ S15 }, "");

	model_waive(m, 9, true);
	play(m, "c 81 00 2f");
	BROKEN(m, "V19");
	model_waive(m, 9, false);
	play(m, "c 81 00");
	BROKEN(m, "V09");
}

TEST(only_what_a_failed_transfer_caused_is_excusable)
{
	static const struct {
		struct model_module module;
		const char *script, *broken;
	} cuts[] = {
		{ { S15 }, "cut ae da; c e3 e3 db 50", "V02cut V02" },
		{ { S15 }, "c da; c e3", "V02" },
		{ { S15 }, "cut da 12; c db 50", "V02" },
		{ { S15 }, "cut 81 00", "V09" },
		{ { S15 }, "cut 81; d 00", "V41cut" },
		{ { SPI4 }, "cut 20; cut e3", "V02cut V03cut" },
		{ { SPI3 }, "spi 1000000 0 8 7180 failed", "V42cut" },
		{ { RES }, PULSE "cut da; " PULSE "c da e3", "V02" },
		{ { S15 }, "cut 2d 00 00 01 07 00; c 7f; d 00", "V44cut" },
		{ { .height = 32 },
		  "c a8 1f 20 00 21 00 7f 22 00 03; d 00*512; on; cut d3; c e3 d3 00 af 41",
		  "V43" },
		{ { .height = 32 }, "c 20 00 21 00 7f 22 00 03; d 00*512; on; cut d3; c e3",
		  "V43cut" },
		{ { S17, VCC }, VCC_ON LIT_UP "i2c-nak 400000 3c; rail vcc 0", "V35cut" },
		{ { S17, VCC }, VCC_ON LIT_UP "cut e3; c e3; c e3; rail vcc 0", "V35" },
		{ { S15 }, LIT_UP SCROLL "cut 2e; wait 999999", "V20cut" },
		{ { S15 }, LIT_UP SCROLL "cut 2e; " POLL "wait 999999", "V20cut" },
		{ { S17, VCC }, VCC_ON LIT_UP REFUSED_POLL "rail vcc 0", "V35cut" },
		{ { S17, VCC, .reads = MODEL_READS_REFUSED },
		  VCC_ON LIT_UP REFUSED_POLL "rail vcc 0", "V35" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cuts); i++) {
		test_context("%s", cuts[i].script);
		BROKEN(start(cuts[i].module, cuts[i].script), cuts[i].broken);
	}
}

TEST(excusable_reports_cannot_crowd_out_a_real_one)
{
	struct model *m = start((struct model_module){ S15 }, "");

	for (int i = 0; i < 10000; i++)
		play(m, "cut da; c e3");
	play(m, "c 2f");
	expect_eq(model_violation(m, model_violation_count(m) - 1)->rule, 19);
}
