/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_CHIP_H
#define SSD131X_CHIP_H

#include <linux/types.h>

#define SSD131X_SCROLL_INTERVALS	8

struct ssd131x_option {
	u32 value;	/* as the device tree states it */
	u8 code;	/* as the chip wants it */
};

struct ssd131x_options {
	const struct ssd131x_option *list;
	unsigned int count;	/* 0 if the chip lacks the setting */
};

/* What the commands that scroll take after their pages. */
enum ssd131x_scroll_form {
	SSD131X_FORM_NONE,	/* there are no such commands */
	SSD131X_FORM_COLUMNS,	/* a range of columns */
	SSD131X_FORM_SPACED,	/* the same, after a zero if the scroll is horizontal */
	SSD131X_FORM_DUMMIES,	/* two fixed bytes if horizontal; none is only vertical */
	SSD131X_FORM_SHORT,	/* nothing; the first argument is the columns in a step */
};

struct ssd131x_chip {
	const char *id;				/* the name of its I2C or SPI device */
	const char *vendor;
	const char *name;			/* for messages */
	const struct ssd131x_family *family;
	unsigned int cols;			/* of RAM */
	unsigned int rows;
	u8 min_contrast;
	struct ssd131x_options dividers;	/* of the display clock */
	struct ssd131x_options pump_voltages;	/* in microvolts, the default first; 0 is off */
	struct ssd131x_options iref_currents;	/* of the internal reference, in microamperes */
	u8 iref_code;				/* selects an internal reference of fixed current */
	bool iref_optional;			/* some chips of this name lack the command */
	struct ssd131x_options vcomh_levels;	/* if only some codes are documented */
	u8 vcomh_mask;				/* otherwise, the bits of the level */
	int vcomh_reset;			/* -1 if the datasheet does not say */
	u8 osc_reset;
	unsigned int osc_khz;			/* typical, at osc_reset */
	unsigned int osc_min_khz;		/* the least, at osc_reset */
	unsigned int row_clocks;		/* beside the two precharge phases */
	unsigned int phase_clocks;		/* the most that a unit of a phase may take */
	u32 spi_max_hz;
	bool spi_needs_dc;
	bool rises_in_reset;			/* RES# stays low until the supplies are stable */
	bool vcc_in_reset;			/* and an external VCC is one of them */
	enum ssd131x_scroll_form scroll_form;
	u16 scroll_frames[SSD131X_SCROLL_INTERVALS];	/* a step, by code; 0 is invalid */
	unsigned int scroll_max_rows;		/* the longest vertical step */
	bool long_start_line;			/* it is an argument, to reach rows past 63 */
	bool scans_columns;			/* the multiplex ratio counts them, not rows */
	bool fixed_pin_order;
	bool fixed_pin_banks;
	bool page_mode_only;
	bool can_dim;				/* lit even at the least precharge and VCOMH */
	bool has_shift;				/* moves a rectangle of the RAM by one column */
	bool has_fade;
	bool has_zoom;
	bool has_lock;
	bool has_gpio;
	bool has_color;				/* with pulse widths and a low-power mode */
};

enum ssd131x_chip_index {
#define SSD131X_CHIP(index, ...) index,
#include "chips.def"
};

extern const struct ssd131x_chip ssd131x_chips[];

const struct ssd131x_chip *ssd131x_chip_find(const char *text);

#endif
