// SPDX-License-Identifier: GPL-2.0-only
/*
 * The glass comes from the bytes that each module's source sends, and the
 * properties from the module's file in dts/modules, or from the variants in
 * Documentation/modules.md. Neither is derived from the other.
 */

#include <limits.h>

#include "harness.h"
#include "product_names.h"

#define SIZE(w, h)	"solomon,width = <" #w ">; solomon,height = <" #h ">;"
#define PRECHARGE_F1	"solomon,prechargep1 = <1>; solomon,prechargep2 = <15>;"

#define A1_C8		.seg_remap = true, .com_reverse = true
#define A0_C8		.com_reverse = true

const struct panel_desc known_modules[KNOWN_MODULES] = {
	[SSD1315_128X64] = {
		"ssd1315_128x64", { A1_C8 },
		.properties = "solomon,com-invdir;",
	},
	[SSD1315_128X64_U8G2] = {
		"ssd1315_128x64_u8g2", { A1_C8, .no_iref_resistor = true },
		.properties = "solomon,com-invdir; solomon,dclk-frq = <9>; solomon,vcomh = <0x30>;"
			      "solomon,internal-iref-microamp = <19>;",
	},
	[SSD1315_128X64_LUMA] = {
		"ssd1315_128x64_luma", { A1_C8 },
		.properties = PRECHARGE_F1 "solomon,com-invdir; default-brightness = <207>;",
	},
	[SSD1315_128X32] = {
		"ssd1315_128x32", { A1_C8, .height = 32, .com_seq = true },
		.properties = DTSI_128x32,
	},
	[SSD1315_72X40] = {
		"ssd1315_72x40",
		{ A1_C8, .width = 72, .height = 40, .col_offset = 28, .no_iref_resistor = true },
		.properties = DTSI_72x40,
	},
	[SSD1315_64X48] = {
		"ssd1315_64x48", { A1_C8, .width = 64, .height = 48, .col_offset = 32 },
		.properties = DTSI_64x48,
	},
	[SSD1315_64X32] = {
		"ssd1315_64x32", { A0_C8, .width = 64, .height = 32, .col_offset = 32 },
		.properties = DTSI_64x32,
	},
	[SSD1315_64X32_A1] = {
		"ssd1315_64x32_a1", { A1_C8, .width = 64, .height = 32, .col_offset = 32 },
		.properties = SIZE(64, 32) PRECHARGE_F1 "solomon,com-invdir;"
			      "solomon,col-offset = <32>; default-brightness = <79>;",
	},
	[SSD1315_96X16] = {
		"ssd1315_96x16", { A1_C8, .width = 96, .height = 16, .com_seq = true },
		.properties = DTSI_96x16,
	},
	/* No source describes this one: it is the chip's full size, wired like the common one. */
	[SSD1317_128X96] = {
		"ssd1317_128x96", { MODEL_SSD1317, A1_C8 },
		.properties = "solomon,com-invdir;",
	},
	[SSD1317_96X96] = {
		"ssd1317_96x96", { MODEL_SSD1317, A1_C8, .width = 96, .col_offset = 16 },
		.properties = DTSI_ssd1317_96x96,
	},
	[SSD1317_96X96_A0] = {
		"ssd1317_96x96_a0", { MODEL_SSD1317, A0_C8, .width = 96, .col_offset = 16 },
		.properties = DTSI_ssd1317_96x96 "solomon,segment-no-remap;",
	},
	[SSD1317_128X64] = {
		"ssd1317_128x64", { MODEL_SSD1317, .height = 64, .com_offset = 0x50 },
		.properties = DTSI_ssd1317_128x64,
	},
	[SPD0301_128X64] = {
		"spd0301_128x64", { MODEL_SPD0301, A1_C8 },
		.properties = DTSI_spd0301_128x64,
	},
	/* The chip's full size again. */
	[SSD1305_132X64] = {
		"ssd1305_132x64", { MODEL_SSD1305, A1_C8 },
		.properties = "solomon,com-invdir;",
	},
	[SSD1309_128X64] = {
		"ssd1309_128x64", { MODEL_SSD1309, A1_C8 },
		.properties = DTSI_ssd1309_128x64,
	},
	[SH1106_128X64] = {
		"sh1106_128x64", { MODEL_SH1106, A1_C8, .width = 128, .col_offset = 2 },
		.properties = DTSI_sh1106_128x64,
	},
	[SH1107_128X128] = {
		"sh1107_128x128", { MODEL_SH1107 },
		.properties = DTSI_sh1107_128x128,
	},
	/* Adafruit's example turns the picture, so that its top edge lies along column 63. */
	[SH1107_64X128] = {
		"sh1107_64x128",
		{ MODEL_SH1107, .width = 64, .com_offset = 0x60, .external_vcc = true },
		.rotation = 90, .properties = DTSI_sh1107_64x128,
	},
	[ADAFRUIT_PIOLED] = {
		"adafruit_pioled", { MODEL_SSD1306, A1_C8, .height = 32, .com_seq = true },
		.properties = DTSI_adafruit_pioled,
	},
	[ADAFRUIT_BONNET_128X64] = {
		"adafruit_bonnet_128x64", { MODEL_SSD1306, A1_C8 },
		.properties = DTSI_adafruit_bonnet_128x64,
	},
	[ADAFRUIT_BONNET_128X32] = {
		"adafruit_bonnet_128x32",
		{ MODEL_SSD1305, A1_C8, .width = 128, .height = 32, .col_offset = 4 },
		.properties = DTSI_adafruit_bonnet_128x32,
	},
	/* Programs for it use luma.oled, and turn the picture by 180 degrees. */
	[WAVESHARE_1IN3_HAT] = {
		"waveshare_1in3_hat", { MODEL_SH1106, A1_C8, .width = 128, .col_offset = 2 },
		.rotation = 180, .properties = DTSI_waveshare_1in3_hat,
	},
	[WAVESHARE_2IN23_HAT] = {
		"waveshare_2in23_hat",
		{ MODEL_SSD1305, A1_C8, .width = 128, .height = 32, .col_offset = 4 },
		.properties = DTSI_waveshare_2in23_hat,
	},
	[WAVESHARE_POE_HAT_B] = {
		"waveshare_poe_hat_b", { MODEL_SSD1306, A1_C8, .height = 32, .com_seq = true },
		.properties = DTSI_waveshare_poe_hat_b,
	},
};

struct named_chip chips[MODEL_CHIPS];

/* tools/doctor/chips.txt pairs each name with its compatible. */
static const char *compatible_of(const char *name)
{
	static const char *const pairs[][2] = { CHIPS_TXT };

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
		if (!strcmp(pairs[i][0], name))
			return pairs[i][1];

	fail("tools/doctor/chips.txt has no line for %s", name);
}

static enum known_module narrowest_module(enum model_chip chip)
{
	const struct model_datasheet *datasheet = model_datasheet(chip);
	enum known_module found = KNOWN_MODULES;
	unsigned int least = UINT_MAX;

	for (enum known_module i = 0; i < KNOWN_MODULES; i++) {
		const struct model_module *glass = &known_modules[i].module;
		unsigned int width = glass->width ?: datasheet->columns;

		if (glass->chip == chip && width < least) {
			least = width;
			found = i;
		}
	}
	expect(found != KNOWN_MODULES, "no known module has the chip %s", datasheet->name);

	return found;
}

/* Before the constructors of TEST_EACH(), which take the names. */
static void __attribute__((__constructor__(101))) list_chips(void)
{
	for (enum model_chip chip = 0; chip < MODEL_CHIPS; chip++) {
		const char *name = model_datasheet(chip)->name;

		chips[chip] = (struct named_chip){
			name, compatible_of(name), chip, narrowest_module(chip)
		};
	}
}

const struct named_converter converters[2] = {
	{ "sh1106", MODEL_SH1106 },
	{ "sh1107", MODEL_SH1107 },
};

const struct named_bus buses[3] = {
	{ "i2c", MODEL_I2C },
	{ "spi4", MODEL_SPI4 },
	{ "spi3", MODEL_SPI3 },
};

enum model_bus nearest_bus(enum model_chip chip, enum model_bus bus)
{
	return bus == MODEL_SPI3 && model_datasheet(chip)->lacks_spi3 ? MODEL_SPI4 : bus;
}

static struct panel_desc *wire_up(const struct panel_desc *unwired, enum model_bus bus,
				  unsigned int wires)
{
	const struct model_module *glass = &unwired->module;
	bool pump = model_datasheet(glass->chip)->pump != MODEL_NO_PUMP && !glass->external_vcc;
	struct panel_desc *desc = allocate(sizeof(*desc));

	*desc = *unwired;
	desc->module.bus = bus;
	desc->module.res_wired = wires & WIRE_RES;
	desc->module.vdd_wired = wires & WIRE_VDD;
	desc->module.vbat_wired = pump && (wires & WIRE_PANEL);
	desc->module.vcc_wired = !pump && (wires & WIRE_PANEL);

	return desc;
}

struct panel_desc *module_on(enum known_module module, enum model_bus bus, unsigned int wires)
{
	return wire_up(&known_modules[module], bus, wires);
}

struct panel_desc *chip_on(enum model_chip chip, enum model_bus bus, unsigned int wires)
{
	return wire_up(&(struct panel_desc){ chips[chip].name, { chip, .seg_remap = true } }, bus,
		       wires);
}

void desc_add(struct panel_desc *desc, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	desc->properties = strf("%s %s", desc->properties ?: "", vstrf(format, args));
	va_end(args);
}
