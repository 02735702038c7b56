/* SPDX-License-Identifier: GPL-2.0-only */
/* Modules that are sold, each on I2C at 3Ch with no line or supply wired. */
#ifndef MODULES_H
#define MODULES_H

#include "panel.h"

enum known_module {
	SSD1315_128X64,		/* the common one */
	SSD1315_128X64_U8G2,
	SSD1315_128X64_LUMA,
	SSD1315_128X32,
	SSD1315_72X40,
	SSD1315_64X48,
	SSD1315_64X32,
	SSD1315_64X32_A1,
	SSD1315_96X16,
	SSD1317_128X96,
	SSD1317_96X96,
	SSD1317_96X96_A0,
	SSD1317_128X64,
	SPD0301_128X64,
	SSD1305_132X64,
	SSD1309_128X64,
	SH1106_128X64,
	SH1107_128X128,
	SH1107_64X128,
	ADAFRUIT_PIOLED,
	ADAFRUIT_BONNET_128X64,
	ADAFRUIT_BONNET_128X32,
	WAVESHARE_1IN3_HAT,
	WAVESHARE_2IN23_HAT,
	WAVESHARE_POE_HAT_B,
	KNOWN_MODULES
};

extern const struct panel_desc known_modules[KNOWN_MODULES];

/* For TEST_EACH(): every chip, in the order of enum model_chip, with its narrowest module. */
struct named_chip {
	const char *name, *compatible;
	enum model_chip chip;
	enum known_module module;
};

extern struct named_chip chips[MODEL_CHIPS];

/* For TEST_EACH(): the chips whose pump is a converter, which a reset starts. */
struct named_converter {
	const char *name;
	enum model_chip chip;
};

extern const struct named_converter converters[2];

/* @bus, or 4-wire SPI in place of a 3-wire SPI that the chip lacks. */
enum model_bus nearest_bus(enum model_chip chip, enum model_bus bus);

enum wire {
	WIRE_RES	= 1 << 0,
	WIRE_VDD	= 1 << 1,
	WIRE_PANEL	= 1 << 2,	/* VBAT or VCC, whichever feeds the glass */
	WIRE_ALL	= WIRE_RES | WIRE_VDD | WIRE_PANEL,
};

/* A description to plug as it is, or to change first. It lives until the process ends. */
struct panel_desc *module_on(enum known_module module, enum model_bus bus, unsigned int wires);

/* The same for a node with no properties, whose picture is the chip's whole RAM. */
struct panel_desc *chip_on(enum model_chip chip, enum model_bus bus, unsigned int wires);

/* Appends to the properties. */
void __printf(2, 3) desc_add(struct panel_desc *desc, const char *format, ...);

/* For TEST_EACH(): "i2c", "spi4" and "spi3". */
struct named_bus {
	const char *name;
	enum model_bus bus;
};

extern const struct named_bus buses[3];

#endif /* MODULES_H */
