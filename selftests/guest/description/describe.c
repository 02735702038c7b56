// SPDX-License-Identifier: GPL-2.0-only
/* The module parameter "describe". */

#include "lib/harness.h"

/* A node's properties, in the parameter's words. */
static const char *in_words(const char *properties)
{
	const char *words = "";
	char *copy = strf("%s", properties ?: ""), name[64];
	unsigned long b[4];
	long number;

	for (char *one; (one = strsep(&copy, ";"));) {
		int fields = sscanf(one, " %63[^ =] = <%li>", name, &number);

		if (sscanf(one, "%*[^/]/bits/ 8 <%lu %lu %lu %lu>", b, b + 1, b + 2, b + 3) == 4) {
			number = b[0] << 24 | b[1] << 16 | b[2] << 8 | b[3];
			fields = 2;
		}
		if (fields > 0 && strcmp(name, "compatible"))
			words = strf("%s:%s%s", words,
				     strchr(name, ',') ? strchr(name, ',') + 1 : name,
				     fields == 2 ? strf("=%ld", number) : "");
	}

	return words;
}

/* The module, under a node that is wrong about the chip and the glass. */
static struct panel *misdescribed(enum known_module module, enum model_bus bus)
{
	struct panel_desc *desc = module_on(module, bus, WIRE_RES);

	desc->properties = "compatible = \"solomon,ssd1317\"; solomon,width = <20>;"
			   "solomon,com-seq; solomon,segment-no-remap; rotation = <90>;";

	return panel_new(desc);
}

static void describe(struct panel *panel, const char *text)
{
	param_set("ssd131x", "describe", strf("%s:%s", panel->name, text));
}

TEST(every_known_module_can_be_described_over_a_wrong_node)
{
	for (enum known_module module = 0; module < KNOWN_MODULES; module++) {
		const struct panel_desc *known = &known_modules[module];
		struct panel *panel = misdescribed(module, module % 2 ? MODEL_SPI4 : MODEL_I2C);
		const char *text = strf("%s%s", chips[known->module.chip].name,
					in_words(known->properties));

		test_context("%s", text);
		describe(panel, text);
		panel_probe(panel);
		expect_str(panel_get(panel, "described"), text);
		panel_show_cards(panel, 0);
		panel_free(panel);
	}
}

TEST(it_needs_no_node_and_a_new_value_counts_from_the_next_probe)
{
	struct panel_desc *desc = module_on(SH1106_128X64, MODEL_I2C, 0);
	const char *right = "sh1106:width=0x80:col-offset=9:col-offset=2:com-invdir:rotation=180";
	struct panel *panel;

	desc->no_node = true;
	desc->properties = NULL;
	desc->rotation = 180;
	panel = panel_new(desc);
	param_set("ssd131x", "describe",
		  strf("%s:ssd1315,9-003c:nonsense,%s:%s\n", panel->name, panel->name, right));
	panel_probe(panel);
	panel_show_cards(panel, 0);

	describe(panel, "sh1106:height=32");
	expect_str(panel_get(panel, "described"), right);
	panel_unbind(panel);
	expect(panel_try_bind(panel), "the driver did not bind again");
	expect_eq(panel_fb(panel)->var.yres, 32);
}

static const struct {
	const char *name, *text, *complaint;
} mistakes[] = {
	{ "no_chip", "", "\"\" is not the name of a chip" },
	{ "unknown_chip", "ssd13150:width=64", "\"ssd13150\" is not the name of a chip" },
	{ "unknown_property", "ssd1315:width=64:widt=64", "no number \"widt\"" },
	{ "empty_property", "ssd1315::width=64", "no flag \"\"" },
	{ "the_firmwares_own", "ssd1315:boot-on", "no flag \"boot-on\"" },
	{ "a_supply", "ssd1315:vcc-supply=1", "no number \"vcc-supply\"" },
	{ "a_table", "ssd1305:lookup-table=63", "takes four bytes, each 31 to 63" },
	{ "out_of_range", "ssd1315:width=129",
	  "solomon,width is 129 (0x81); the SSD1315 allows 1" },
	{ "no_number", "ssd1315:width", "solomon,width is not one 32-bit number" },
	{ "a_word", "ssd1315:width=wide:height=8", "solomon,width is not one 32-bit number" },
	{ "negative", "ssd1315:rotation=-90", "rotation is not one 32-bit number" },
	{ "huge", "ssd1315:width=4294967360", "solomon,width is not one 32-bit number" },
	{ "flag_with_number", "ssd1315:com-seq=0", "no number \"com-seq\"" },
	{ "not_on_this_chip", "sh1107:com-seq", "has its pins in a fixed order" },
};

TEST_EACH(a_mistake_is_refused_with_its_cause_and_harms_no_other_panel, mistakes)
{
	struct panel *panel = panel_new(module_on(SSD1315_128X64, MODEL_I2C, 0)), *other;
	struct panel_desc *desc = module_on(SSD1315_96X16, MODEL_I2C, 0);

	describe(panel, row->text);
	expect(!panel_try_probe(panel), "the probe succeeded");
	expect_eq(klog_count(LOG_ERR, row->complaint), 1);
	expect_eq(board_get(panel->board, "transfers"), 0);
	expect_nothing_left(panel);

	desc->board = 2;
	other = panel_plug(desc);
	expect_str(panel_get(other, "described"), "");
	panel_show_cards(other, 0);
}

static const struct {
	const char *name, *properties;
	unsigned int wires;
} pumps_off[] = {
	{ "in_words", "solomon,charge-pump-microvolt = <0>;", 0 },
	{ "by_a_supply", "", WIRE_PANEL },
};

TEST_EACH(a_pump_that_the_firmware_switches_off_stays_off, pumps_off)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, 0);
	struct panel *panel;

	desc->module.external_vcc = true;
	desc->module.vcc_wired = row->wires;
	desc_add(desc, "%s", row->properties);
	panel = panel_new(desc);
	describe(panel, row->wires ? "ssd1315:com-invdir" :
				     "ssd1315:com-invdir:charge-pump-microvolt=7500000");
	panel_probe(panel);
	panel_show_cards(panel, 0);
	expect(!model_pump_on(panel->model), "the pump is on");
}
