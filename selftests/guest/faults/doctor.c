// SPDX-License-Identifier: GPL-2.0-only
/* ssd131x-doctor under BusyBox, on a running machine. doctor/ has those that start wrongly. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "lib/harness.h"

#define DOCTOR	"sh tools/ssd131x-doctor"
#define OUTPUT	"/tmp/doctor.txt"

#define RULE_CLOCK	28

static const char *said;

static void doctor(const char *arguments, int status)
{
	int seen = shell(DOCTOR " %s >" OUTPUT " 2>&1", arguments);

	said = file_read(OUTPUT);
	expect(seen == status, "expected status %d, not %d, after:\n%s", status, seen, said);
}

static void expect_said(const char *text)
{
	expect(strstr(said, text), "expected \"%s\" in:\n%s", text, said);
}

static void expect_advice(const char *text)
{
	const char *advice = strstr(said, "What to do:");

	expect(advice && strstr(advice, text), "expected the advice \"%s\" in:\n%s", text, said);
}

static struct panel_desc *common_module(void)
{
	return module_on(SSD1315_128X64, MODEL_I2C, 0);
}

static struct panel *lit_panel(const struct panel_desc *desc)
{
	struct panel *panel = panel_plug(desc);

	panel_show_cards(panel, 0);
	return panel;
}

TEST_EACH(finds_nothing_wrong_with_a_working_panel, buses)
{
	struct panel *panel = lit_panel(module_on(SSD1315_72X40, row->bus, WIRE_RES));

	panel_traffic(panel);
	doctor("", 0);
	expect_said(strf("%s is bound to ssd131x-", panel->name));
	expect_said(strf("%s, 72x40, depth 32", panel_fb_path(panel)));
	expect_said("console      on this panel");
	expect_said("console      on fb0");
	expect_said(strf("con2fbmap 1 %s'", panel_fb_path(panel) + strlen("/dev/fb")));
	expect_eq(panel_traffic(panel).clocks, 0);
}

TEST(names_a_bus_module_that_is_not_loaded)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_SPI4, 0));

	need_modular_driver();
	expect_eq(shell("rmmod ssd131x_spi"), 0);
	doctor("", 1);
	expect_advice("modprobe ssd131x-spi");
	module_load("ssd131x-spi");
	wait_for_probes();
	expect(panel_bound(panel), "the advice did not help");
}

TEST(quotes_the_property_that_failed_the_probe)
{
	struct panel_desc *desc = common_module();

	desc_add(desc, "solomon,height = <65>;");
	expect(!panel_try_probe(panel_new(desc)), "the probe passed");
	doctor("", 1);
	expect_advice("solomon,height");
	expect_advice("Correct that parameter");
}

static const struct {
	const char *name, *value, *advice;
} foreign[] = {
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
	{ "data_cmd-gpios", " = <&gpio 1 0>", "dc-gpios" },
	{ "supply-gpios", " = <&gpio 1 0>", "vdd-supply" },
	{ "solomon,lookup-table", " = <0x3f3f3f3f>", "remove it" },
	{ "solomon,area-color-enable", "", "remove it" },
	{ "solomon,low-power", "", "remove it" },
	{ "solomon,page-offset", " = <8>", "acts as 0" },
};

static void expect_note(const char *property, const char *advice)
{
	const char *line = strstr(said, strf("\n    %s ", property));

	expect(line, "no note is about %s in:\n%s", property, said);
	line = strf("%.*s", (int)strcspn(line + 1, "\n"), line + 1);
	expect(strstr(line, advice), "expected \"%s\" in the line %s", advice, line);
}

static void expect_no_note(void)
{
	expect(!strstr(said, "note "), "expected no note in:\n%s", said);
}

TEST(says_what_to_write_for_each_property_of_another_driver)
{
	struct panel_desc *desc = common_module();

	for (size_t i = 0; i < ARRAY_SIZE(foreign); i++)
		desc_add(desc, "%s%s;", foreign[i].name, foreign[i].value);
	lit_panel(desc);
	doctor("", 0);
	for (size_t i = 0; i < ARRAY_SIZE(foreign); i++)
		expect_note(foreign[i].name, foreign[i].advice);
}

static const struct {
	const char *name;
	enum model_chip chip;
	const char *properties, *described;
	const char *property, *advice;		/* of the note, if there is to be one */
} nodes[] = {
	{ "page_offset", MODEL_SSD1315, "solomon,height = <32>; solomon,page-offset = <1>;", NULL,
	  "solomon,page-offset", "ssd1307fb, else write solomon,multiplex-ratio = <40>" },
	{ "page_offset_sh1107", MODEL_SH1107,
	  "solomon,width = <64>; solomon,height = <64>; solomon,page-offset = <8>;", NULL,
	  "solomon,page-offset", "solomon,multiplex-ratio = <64>" },
	{ "page_offset_with_its_ratio", MODEL_SSD1315,
	  "solomon,height = <32>; solomon,page-offset = <1>; solomon,multiplex-ratio = <40>;" },
	{ "page_offset_that_is_refused", MODEL_SSD1306, "solomon,page-offset = <1>;", NULL,
	  "solomon,page-offset", "beyond the chip's rows; remove it" },
	{ "page_offset_in_the_parameter", MODEL_SSD1315, "", "SSD1315:height=0x20:page-offset=2",
	  "solomon,page-offset", "solomon,multiplex-ratio = <48>" },
	{ "nonsense_in_the_parameter", MODEL_SSD1315, "", "ssd1315:height=x:page-offset=1+" },
	{ "node_that_the_parameter_replaces", MODEL_SSD1315, "rotate = <90>; solomon,low-power;",
	  "ssd1315" },
	{ "colours_of_an_ssd1305", MODEL_SSD1305, "solomon,low-power;" },
	{ "vcc_for_the_logic", MODEL_SSD1315, "vcc-supply = <&vdd>;", NULL,
	  "vcc-supply", "3300 mV, too low for the glass" },
	{ "low_vcc_beside_vdd", MODEL_SSD1315, "vdd-supply = <&vdd>; vcc-supply = <&vbat>;", NULL,
	  "vcc-supply", "switches the charge pump off" },
	{ "low_vcc_that_is_meant", MODEL_SSD1315,
	  "vcc-supply = <&vbat>; solomon,charge-pump-microvolt = <0>;" },
	{ "vcc_for_the_glass", MODEL_SSD1315, "vcc-supply = <&vcc>;" },
};

/* Nothing draws here, and the doctor fails for that if for nothing else. */
TEST_EACH(notes_what_may_have_been_meant_otherwise, nodes)
{
	struct panel_desc desc = { .module = { row->chip, MODEL_I2C } };
	struct panel *panel;

	desc_add(&desc, "%s", row->properties);
	panel = panel_new(&desc);
	if (row->described)
		param_set("ssd131x", "describe", strf("%s:%s", panel->name, row->described));
	panel_try_probe(panel);
	doctor("", 1);
	expect(!strstr(said, "line "), "the shell complains:\n%s", said);
	if (row->property)
		expect_note(row->property, row->advice);
	else
		expect_no_note();
}

TEST(passes_on_the_notices_of_the_last_probe_only)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_SPI4, 0);
	struct panel *panel;

	desc->spi_hz = 10500000;
	panel = panel_new(desc);
	model_waive(panel->model, RULE_CLOCK, true);
	panel_probe(panel);
	doctor("", 1);
	expect_said("    spi-max-frequency is 10500000 Hz, above the datasheet's");
	panel_free(panel);

	lit_panel(module_on(SSD1315_128X64, MODEL_SPI4, 0));
	doctor("", 0);
	expect_no_note();
}

TEST(finds_a_chip_whose_name_has_a_suffix)
{
	struct panel_desc *desc = common_module();

	desc->module.chip = MODEL_SSD1306;
	lit_panel(desc);
	doctor("", 0);
	expect_said("1-003c is bound to ssd131x-i2c");
}

TEST(points_at_the_wiring_when_the_chip_does_not_answer)
{
	struct panel *panel = panel_new(common_module());

	panel_disconnect(panel);
	panel_try_probe(panel);
	doctor("", 1);
	expect_advice("power");
	expect_advice("address");
	expect_advice("cannot acknowledge");
}

TEST(tells_that_a_bus_cannot_do_without_an_acknowledgment)
{
	struct panel *panel = panel_new(common_module());

	board_adapter(panel->board, "bcm2835");
	board_set(panel->board, "acknowledges", 0);
	desc_add(&panel->desc, "solomon,no-ack;");
	panel_try_probe(panel);
	doctor("", 1);
	expect_advice("this bus needs it to");
	expect_advice("i2c-gpio");
	expect(!strstr(said, "swapped"), "it doubts the wiring:\n%s", said);
}

TEST(tells_that_a_panel_is_lent)
{
	struct panel *panel = panel_plug(common_module());

	panel_unbind(panel);
	expect_eq(shell("mkdir -p /run/ssd131x/lent && : >/run/ssd131x/lent/%s", panel->name), 0);
	doctor("", 1);
	expect_eq(shell("rm -r /run/ssd131x"), 0);
	expect_advice("sudo ssd131x list");
}

TEST(finds_a_chip_at_the_other_address)
{
	struct panel *panel = panel_new(common_module());

	board_set(panel->board, "i2c_other_address", 0x3d);
	panel_disconnect(panel);
	panel_try_probe(panel);
	doctor("", 1);
	expect_advice("at the address 0x3d");
	expect(!strstr(said, "acknowledge"), "it doubts the module:\n%s", said);
}

TEST(tells_that_a_probe_waits_for_a_supply)
{
	struct panel *panel = panel_new(module_on(SSD1315_128X64, MODEL_I2C, WIRE_VDD));

	board_set(panel->board, "regulators_present", 0);
	expect(!panel_try_probe(panel), "the probe passed");
	doctor("", 1);
	expect_said(strf("%s is waiting for a GPIO or a supply", panel->name));
}

TEST(gives_a_command_that_binds_an_unbound_panel)
{
	struct panel *panel = panel_plug(common_module());

	panel_unbind(panel);
	doctor("", 1);
	expect_eq(shell("sed -n 's/sudo tee//; s/| />/p' " OUTPUT " | sh"), 0);
	expect(panel_bound(panel), "the advice did not help:\n%s", said);
}

TEST(names_another_driver_that_has_the_panel)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_SPI4, 0));

	module_load("spidev");
	panel_unbind(panel);
	panel_set(panel, "driver_override", "spidev");
	file_write("/sys/bus/spi/drivers/spidev/bind", panel->name);
	doctor("", 1);
	expect_said(strf("%s is taken by spidev", panel->name));
	expect_advice("blacklist spidev");
}

TEST(reports_bus_errors_only_while_they_go_on)
{
	struct panel *panel = lit_panel(common_module());

	panel->faulty = true;
	board_set(panel->board, "connected", 0);
	file_try_write(panel_path(panel, "backlight/brightness"), "9");
	doctor("", 1);
	expect_said(strf("failed transfers to %s, and more", panel->name));
	expect_said(panel_fb_path(panel));
	expect_advice("wires");

	board_set(panel->board, "connected", 1);
	sleep_ms(1000);
	doctor("", 0);
	expect_said("earlier, and none now");
}

TEST(tells_that_a_panel_is_switched_off)
{
	struct panel *panel = lit_panel(common_module());

	panel_set(panel, "backlight/bl_power", "4");
	doctor("", 1);
	expect_advice(strf("echo 0 | sudo tee /sys/class/backlight/%s/bl_power", panel->name));
}

TEST(advises_the_card_until_something_has_drawn)
{
	struct panel *panel = panel_plug(common_module());

	doctor("", 1);
	expect_advice(strf("--card %s", panel->name));
	doctor(strf("--card %s", panel->name), 0);
	doctor("", 0);
}

TEST(advises_the_card_for_a_blanked_panel)
{
	struct panel *panel = lit_panel(common_module());

	fb_blank(panel_fb(panel), true);
	panel_sync(panel);
	doctor("", 1);
	expect_said(strf("%s is blanked", panel->name));
	doctor(strf("--card %s", panel->name), 0);
	doctor("", 0);
}

TEST(names_the_program_that_has_the_card_open)
{
	struct panel *panel = lit_panel(common_module());
	int card = expect_ok(open(panel_card_path(panel), O_RDWR | O_CLOEXEC));

	doctor("", 0);
	expect_said(strf("doctor (process %d) has the card open", getpid()));
	close(card);

	fb_blank(panel_fb(panel), true);
	panel_sync(panel);
	card = expect_ok(open(panel_card_path(panel), O_RDWR | O_CLOEXEC));
	doctor("", 1);
	expect_said(strf("%s is blanked", panel->name));
	expect_advice("has the card open");
	close(card);
}

TEST(card_for_an_unknown_panel_lists_the_known)
{
	doctor("--card 9-003c", 1);
	expect_said("'9-003c' is not a working panel. These are: 0-003c");
}

/* Its odd width leaves a byte part filled at one bit a pixel. */
static const char * const small_card[] = {
	"#####################################",
	"######                              #",
	"#####                               #",
	"####                                #",
	"###                                 #",
	"##                                  #",
	"#                                   #",
	"#                                   #",
	"#        ### ###     ###  #         #",
	"#          #   # # #   # ##         #",
	"#        ###   #  #  ###  #         #",
	"#          #   # # # #    #         #",
	"#        ###   #     ### ###        #",
	"#                                   #",
	"#                                   #",
	"#                                   #",
	"#                                   #",
	"#                                   #",
	"#                                   #",
	"#                                   #",
	"#####################################",
};

static const struct card_case {
	const char *name;
	unsigned int depth, rotation;
} card_cases[] = {
	{ "depth_32", 32, 0 },
	{ "depth_16_turned_180", 16, 180 },
	{ "depth_1", 1, 0 },
	{ "depth_32_turned_90", 32, 90 },
	{ "depth_1_turned_270", 1, 270 },
};

TEST_EACH(card_reaches_the_glass, card_cases)
{
	unsigned int width = strlen(small_card[0]), height = ARRAY_SIZE(small_card);
	struct panel_desc *desc = common_module();
	bool sideways = row->rotation % 180;
	struct picture wanted;
	struct panel *panel;

	desc->module.width = sideways ? height : width;
	desc->module.height = sideways ? width : height;
	desc->rotation = row->rotation;
	desc_add(desc, "solomon,width = <%u>; solomon,height = <%u>; rotation = <%u>;",
		 desc->module.width, desc->module.height, row->rotation);
	panel = panel_plug(desc);
	fb_set_depth(panel_fb(panel), row->depth);

	picture_init(&wanted, width, height);
	for (unsigned int y = 0; y < height; y++)
		for (unsigned int x = 0; x < width; x++)
			wanted.pixel[y][x] = small_card[y][x] == '#';
	doctor(strf("--card %s", panel->name), 0);
	expect_glass(panel, &wanted);
}

/* A program that flips between two screens may leave the second one showing. */
TEST(card_frames_the_shown_screen_of_the_largest_panel)
{
	struct panel *panel = panel_plug(module_on(SSD1317_128X96, MODEL_I2C, 0));
	struct fb *fb = panel_fb(panel);
	struct picture border, glass;

	fb->var.yres_virtual = 2 * fb->var.yres;
	expect_ok(ioctl(fb->fd, FBIOPUT_VSCREENINFO, &fb->var));
	fb->var.yoffset = fb->var.yres;
	expect_ok(ioctl(fb->fd, FBIOPAN_DISPLAY, &fb->var));
	doctor(strf("--card %s", panel_fb_path(panel)), 0);
	panel_glass(panel, &glass);
	picture_print("the test card", &glass);
	picture_rect(&glass, 1, 1, 126, 94, false);
	panel_picture(panel, &border);
	picture_border(&border);
	expect_picture(&glass, &border);
}
