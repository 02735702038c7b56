// SPDX-License-Identifier: GPL-2.0-only
/* A node written for another driver shows the right picture, or the log says what to write. */

#include "lib/harness.h"

static void expect_one_notice(const struct panel *panel, const char *property, const char *advice)
{
	const char *line = klog_find(LOG_NOTICE, strf("%s: %s ", panel->name, property));

	expect(line, "no line is about %s", property);
	expect(strstr(line, advice), "expected \"%s\" in the line %s", advice, line);
	expect_eq(klog_count(LOG_NOTICE, panel->name), 1);
}

/* None of these changes what the common module needs, so the picture is right too. */
static const struct {
	const char *name, *value, *advice;
} ignored[] = {
	{ "width", " = <128>", "solomon,width" },
	{ "height", " = <64>", "solomon,height" },
	{ "buswidth", " = <8>", "solomon,com-invdir" },
	{ "rotate", " = <0>", "rotation" },
	{ "gamma", " = \"cd\"", "default-brightness" },
	{ "init", " = <0x10000ae>", "binding" },
	{ "segment-offset", " = <0>", "solomon,col-offset" },
	{ "segment-remap", "", "nothing" },
	{ "page-offset", " = <0>", "nothing" },
	{ "display-offset", " = <0>", "solomon,com-offset" },
	{ "multiplex-ratio", " = <63>", "solomon,multiplex-ratio, with one more" },
	{ "prechargep", " = <0x22>", "solomon,prechargep1" },
	{ "com-invdir", "", "solomon,com-invdir" },
	{ "com-sequential", "", "solomon,com-seq" },
	{ "inversion-on", "", "invert" },
	{ "use-internal-iref", "", "solomon,internal-iref-microamp" },
	{ "data-cmd-gpios", " = <&gpio 1 0>", "dc-gpios" },
	{ "supply-gpios", " = <&gpio 1 0>", "vdd-supply" },
	{ "solomon,lookup-table", " = <0x3f3f3f3f>", "remove it" },
	{ "solomon,area-color-enable", "", "remove it" },
	{ "solomon,low-power", "", "remove it" },
	{ "solomon,page-offset", " = <8>", "acts as 0" },
};

TEST_EACH(is_named_with_what_to_write, ignored)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, 0);
	struct panel *panel;

	desc_add(desc, "%s%s;", row->name, row->value);
	panel = panel_plug(desc);
	expect_one_notice(panel, row->name, row->advice);
	panel_show_cards(panel, 0);
}

TEST(a_page_offset_that_may_be_mainlines_is_pointed_out)
{
	struct panel_desc *desc = module_on(SSD1315_128X32, MODEL_I2C, 0);
	struct panel *panel;

	desc_add(desc, "solomon,page-offset = <1>;");
	panel = panel_plug(desc);
	expect_one_notice(panel, "solomon,page-offset", "solomon,multiplex-ratio = <40>");
	panel_free(panel);

	klog_forget();
	desc_add(desc, "solomon,multiplex-ratio = <40>;");
	expect_eq(klog_count(LOG_NOTICE, panel_plug(desc)->name), 0);
}

static const struct {
	const char *name;
	enum known_module module;
} rails[] = { { "with_a_pump", SSD1315_128X64 }, { "without", SPD0301_128X64 } };

TEST_EACH(a_vcc_supply_of_3v3_feeds_the_logic, rails)
{
	struct panel *panel = panel_new(module_on(row->module, MODEL_I2C, WIRE_RES | WIRE_VDD));

	/* The model's logic hangs on the board's VDD, which the node knows by the other name. */
	panel->desc.module.vdd_wired = false;
	desc_add(&panel->desc, "vcc-supply = <&vdd>;");

	panel_probe(panel);
	expect_one_notice(panel, "vcc-supply", "write vdd-supply");
	panel_show_cards(panel, 0);
}

TEST(a_vcc_supply_that_cannot_tell_its_voltage_yet_defers_the_probe)
{
	struct panel *panel = panel_new(module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES));

	desc_add(&panel->desc, "vcc-supply = <&vdd>;");
	board_set(panel->board, "voltages_defer", 1);
	expect(!panel_try_probe(panel), "the probe succeeded");
	expect(strstr(file_read("/sys/kernel/debug/devices_deferred"), panel->name),
	       "the probe was not deferred");

	board_set(panel->board, "voltages_defer", 0);
	expect(panel_try_bind(panel), "the second probe failed");
	panel_show_cards(panel, 0);
}

/* It may switch a converter on the board, as it could when the node was written. */
TEST(a_low_vcc_supply_beside_a_vdd_supply_keeps_its_meaning)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, WIRE_VDD);
	struct panel *panel;

	desc->module.external_vcc = true;
	desc_add(desc, "vcc-supply = <&vbat>;");
	panel = panel_plug(desc);
	expect_one_notice(panel, "vcc-supply", "switches the charge pump off");
	panel_show_cards(panel, 0);
	expect(!model_pump_on(panel->model), "the pump is on");
}
