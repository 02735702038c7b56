/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_POWER_H
#define SSD131X_POWER_H

#include <linux/ktime.h>

struct device;
struct gpio_desc;
struct regulator;
struct ssd131x_chip;
struct ssd131x_panel;

struct ssd131x_rail {
	const char *name;
	struct regulator *regulator;	/* NULL if the supply is always on */
	bool on;			/* the driver has enabled it */
};

struct ssd131x_power {
	struct device *dev;
	const struct ssd131x_chip *chip;
	struct gpio_desc *reset;	/* RES#, or NULL */
	struct ssd131x_rail vdd;	/* feeds the logic */
	struct ssd131x_rail vbat;	/* feeds the charge pump */
	struct ssd131x_rail vcc;	/* feeds the glass in place of the pump */
	bool on;			/* the chip may be spoken to */
	bool driving;			/* the glass may have had its high voltage */
	ktime_t stable_at;		/* when VBAT or VCC can carry the glass */
};

int ssd131x_power_init(struct ssd131x_power *power, struct device *dev,
		       const struct ssd131x_panel *panel);
int ssd131x_power_on(struct ssd131x_power *power);
int ssd131x_power_set_reset(struct ssd131x_power *power, bool asserted);
int ssd131x_power_reset(struct ssd131x_power *power);
int ssd131x_power_drive(struct ssd131x_power *power);
void ssd131x_power_off(struct ssd131x_power *power);
void ssd131x_power_abandon(struct ssd131x_power *power);

#endif
