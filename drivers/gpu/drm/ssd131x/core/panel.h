/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_PANEL_H
#define SSD131X_PANEL_H

#include "chip.h"
#include "../pixels/convert.h"

struct device;
struct fwnode_handle;

/* A module as it is described. This is checked against the chip at probe, and then constant. */
struct ssd131x_panel {
	const struct ssd131x_chip *chip;
	const char *described;			/* its entry in the parameter, or NULL */
	struct ssd131x_layout layout;
	unsigned int rows;			/* of the RAM that are driven */
	unsigned int cols;
	unsigned int multiplex;			/* whichever of those two is scanned */
	unsigned int com_offset;
	bool seg_remap;				/* column 0 is on the last SEG pin */
	bool com_reverse;			/* the COM pins are scanned downwards */
	bool sequential_pins;			/* neighbouring lines are on neighbouring pins */
	bool swapped_pins;			/* the two banks of pins are exchanged */
	const struct ssd131x_option *pump;	/* its voltage; NULL if the chip has none */
	bool pump_on;				/* the pump feeds the glass */
	bool pump_kept_off;			/* by the firmware, under any description */
	bool vcc_is_vdd;			/* vcc-supply feeds the logic */
	const struct ssd131x_option *divider;
	u8 iref;				/* its code; 0 is the external reference */
	u8 oscillator;
	u8 phase1;				/* of the precharge period */
	u8 phase2;
	int vcomh;				/* its code, or -1 to leave it alone */
	u8 pulses[4];				/* widths less 1; fixed unless has_color */
	bool area_color;
	bool low_power;
	u8 brightness;				/* at start */
	bool boot_on;				/* firmware has left it lit */
	u16 width_mm;				/* before rotation; 0 if unknown */
	u16 height_mm;
	unsigned int frame_us;			/* the nominal time of one scan */
	unsigned int settle_us;			/* for a start line or a shift to act */
	bool can_shift;
};

int ssd131x_panel_read(struct ssd131x_panel *panel, struct device *dev,
		       const struct ssd131x_chip *matched);

const char *ssd131x_describe_find(struct device *dev);
struct fwnode_handle *ssd131x_describe_node(struct device *dev, const struct ssd131x_chip *chip,
					    const char *text);

#endif
