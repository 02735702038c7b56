// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each fault of Documentation/troubleshooting.md spoils the picture, and its
 * cure mends it. The faulty logs go to /out, for model/pictures.sh.
 */

#include "lib/harness.h"

#define A1_C8		.seg_remap = true, .com_reverse = true
#define INVDIR		"solomon,com-invdir;"
#define SEQ		"solomon,com-seq;"
#define SIZE(w, h)	"solomon,width = <" #w ">; solomon,height = <" #h ">;"
#define SH1106_GLASS	A1_C8, .chip = MODEL_SH1106, .width = 128, .col_offset = 2
#define AS_SSD1306	"compatible = \"solomon,ssd1306-oled\";"
#define AS_SSD1315	"compatible = \"solomon,ssd1315\";"
#define AS_SH1106	"compatible = \"sinowealth,sh1106-oled\";" \
			SIZE(128, 64) "solomon,col-offset = <2>;"

/* Another chip's commands break rule after rule. */
#define ANY_RULE	(MODEL_RULES + 1)

static const struct fault {
	const char *name;
	struct model_module glass;
	const char *kept;		/* properties that are right all along */
	const char *removed, *added;	/* by the cure */
	unsigned int rule;		/* that the fault breaks, if any */
	bool full_size;			/* the fault makes the picture 128x64 */
} faults[] = {
	{ "too_tall", { A1_C8, .height = 32, .com_seq = true }, INVDIR,
	  .added = "solomon,height = <32>;" SEQ, .full_size = true },
	{ "too_large", { A1_C8, .width = 64, .height = 48, .col_offset = 32 }, INVDIR,
	  .added = SIZE(64, 48) "solomon,col-offset = <32>;", .full_size = true },
	{ "shifted", { A1_C8, .width = 72, .height = 40, .col_offset = 28 },
	  SIZE(72, 40) INVDIR, .added = "solomon,col-offset = <28>;" },
	{ "shifted_down", { A1_C8, .com_offset = 16 }, INVDIR,
	  .added = "solomon,com-offset = <16>;" },
	{ "every_other_row", { A1_C8, .height = 32 }, SIZE(128, 32) INVDIR, .removed = SEQ },
	{ "squeezed", { A1_C8, .height = 32, .com_seq = true }, SIZE(128, 32) INVDIR,
	  .added = SEQ },
	{ "jagged", { A1_C8, .com_lrremap = true }, INVDIR, .added = "solomon,com-lrremap;" },
	{ "halves_swapped", { A1_C8, .com_seq = true, .com_lrremap = true }, INVDIR SEQ,
	  .added = "solomon,com-lrremap;" },
	{ "mirrored", { .com_reverse = true }, INVDIR, .added = "solomon,segment-no-remap;" },
	{ "flipped", { .seg_remap = true }, "", .removed = INVDIR },
	{ "upside_down", { }, INVDIR, .added = "rotation = <180>;" },
	{ "dim", { A1_C8, .width = 72, .height = 40, .col_offset = 28, .no_iref_resistor = true },
	  SIZE(72, 40) INVDIR "solomon,col-offset = <28>;",
	  .added = "solomon,internal-iref-microamp = <30>;", .rule = 16 },
	{ "dark", { A1_C8 }, INVDIR, .removed = "solomon,charge-pump-microvolt = <0>;",
	  .rule = 13 },
	{ "reset_polarity", { A1_C8, .res_wired = true }, INVDIR,
	  .removed = "reset-gpios = <&gpio 0 0>;", .rule = 32 },
	{ "sh1106_as_ssd1315", { SH1106_GLASS }, INVDIR,
	  .removed = AS_SSD1315, .added = AS_SH1106, .rule = ANY_RULE },
	{ "sh1106_as_ssd1306", { SH1106_GLASS }, INVDIR,
	  .removed = AS_SSD1306, .added = AS_SH1106, .rule = ANY_RULE },
	{ "ssd1315_as_sh1106", { A1_C8 }, INVDIR,
	  .removed = AS_SH1106, .added = AS_SSD1315, .rule = ANY_RULE },
};

static struct panel *prepare(const struct fault *fault, const char *properties)
{
	struct panel_desc desc = {
		.module = fault->glass,
		.properties = strf("%s %s", fault->kept, properties ?: ""),
	};

	return panel_new(&desc);
}

/* The doctor is slow under emulation, so model/pictures.sh brings its card: a byte a pixel. */
static void load_card(unsigned int width, unsigned int height, struct picture *card)
{
	const char *path = strf("/cards/%ux%u", width, height);
	int fd;

	picture_init(card, width, height);
	picture_random(card, 1);
	if (!file_exists("/cards"))
		return;

	fd = file_open(path, O_RDONLY);
	for (unsigned int y = 0; y < card->height; y++) {
		expect_eq(read(fd, card->pixel[y], card->width), card->width);
		for (unsigned int x = 0; x < card->width; x++)
			card->pixel[y][x] &= 1;
	}
	close(fd);
}

static void save(const char *name, const char *suffix, const char *text)
{
	FILE *out = fopen(strf("/out/%s.%s", name, suffix), "w");

	expect(out && fprintf(out, "%s\n", text) > 0 && !fclose(out), "cannot write to /out");
}

/* The log, and the options under which ssd131x-model has the same glass. */
static void save_glass(const char *name, const struct panel *panel)
{
	const struct model_module *glass = model_module(panel->model);
	const char *chip = strf("--chip %s --size %ux%u", model_datasheet(glass->chip)->name,
				glass->width, glass->height);

	save(name, "log", board_log(panel->board));
	save(name, "options",
	     strf("%s --col-offset %u --com-offset %u --seg A%d --com C%d --pins %d2%s%s",
		  chip, glass->col_offset, glass->com_offset,
		  glass->seg_remap, 8 * glass->com_reverse,
		  2 * glass->com_lrremap + !glass->com_seq,
		  glass->no_iref_resistor ? " --no-iref-resistor" : "",
		  glass->res_wired ? " --wired res" : ""));
}

TEST_EACH(is_cured, faults)
{
	struct panel *panel = prepare(row, row->added);
	struct picture card, sent, seen;
	struct model_image image;

	panel_probe(panel);
	load_card(panel->width, panel->height, &card);
	panel_show(panel, &card);
	if (row->glass.res_wired)
		save_glass("right", panel);
	panel_free(panel);

	panel = prepare(row, row->removed);
	for (unsigned int rule = 1; rule <= MODEL_RULES; rule++)
		model_waive(panel->model, rule, row->rule == rule || row->rule == ANY_RULE);
	panel_probe(panel);
	if (row->full_size)
		load_card(128, 64, &sent);
	else
		sent = card;
	fb_write(panel_fb(panel), &sent);
	panel_sync(panel);
	panel_glass(panel, &seen);
	model_render(panel->model, 0, &image);
	expect(image.starved || !picture_equal(&seen, &card), "there is nothing to cure");
	save_glass(row->name, panel);
	save(row->name, "cure", row->added ?: row->removed);
}
