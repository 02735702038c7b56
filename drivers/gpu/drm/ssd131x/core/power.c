// SPDX-License-Identifier: GPL-2.0-only
/* The supplies and the reset line, in the datasheets' order and with their waits. */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include <drm/drm_print.h>

#include "panel.h"
#include "power.h"

#define SSD131X_VDD_RISE_US	20000
#define SSD131X_RESET_US	12	/* the longest that any chip asks for is over 10 */
#define SSD131X_HIGH_RISE_US	100000	/* module makers ask for this */
#define SSD131X_HIGH_FALL_US	100000
#define SSD131X_VBAT_FALL_US	5000

/* fsleep() may take a quarter longer, or twice as long in older kernels. */
static void ssd131x_wait(unsigned long us)
{
	usleep_range(us, us + 100);
}

static int ssd131x_rail_init(struct ssd131x_rail *rail, struct device *dev, const char *name)
{
	struct regulator *regulator;
	char property[16];

	/* Otherwise the lookup falls back on any regulator of the board with that name. */
	snprintf(property, sizeof(property), "%s-supply", name);
	if (!device_property_present(dev, property))
		return 0;

	regulator = devm_regulator_get(dev, name);
	if (IS_ERR(regulator))
		return dev_err_probe(dev, PTR_ERR(regulator), "cannot get %s\n", property);

	rail->name = name;
	rail->regulator = regulator;
	return 0;
}

static bool ssd131x_rail_is_up(struct ssd131x_rail *rail)
{
	return !rail->regulator || regulator_is_enabled(rail->regulator) > 0;
}

static int ssd131x_rail_on(struct ssd131x_rail *rail)
{
	int ret;

	if (!rail->regulator || rail->on)
		return 0;

	ret = regulator_enable(rail->regulator);
	rail->on = !ret;
	return ret;
}

static void ssd131x_rail_off(struct ssd131x_rail *rail)
{
	if (rail->on)
		rail->on = regulator_disable(rail->regulator) != 0;
}

static int ssd131x_high_rail_on(struct ssd131x_power *power, struct ssd131x_rail *rail)
{
	bool was_on = rail->on;
	int ret = ssd131x_rail_on(rail);

	if (rail->on && !was_on)
		power->stable_at = ktime_add_us(ktime_get(), SSD131X_HIGH_RISE_US);

	return ret;
}

/* Any supply or line may be absent. A chip that firmware left lit counts as on. */
int ssd131x_power_init(struct ssd131x_power *power, struct device *dev,
		       const struct ssd131x_panel *panel)
{
	int ret;

	power->dev = dev;
	power->chip = panel->chip;
	ret = ssd131x_rail_init(&power->vdd, dev, "vdd") ?:
	      ssd131x_rail_init(&power->vbat, dev, "vbat") ?:
	      ssd131x_rail_init(panel->vcc_is_vdd ? &power->vdd : &power->vcc, dev, "vcc");
	if (ret)
		return ret;

	power->on = panel->boot_on && ssd131x_rail_is_up(&power->vdd) &&
		    ssd131x_rail_is_up(&power->vbat) && ssd131x_rail_is_up(&power->vcc);
	power->driving = power->on;
	if (panel->boot_on && !power->on)
		dev_notice(dev, "solomon,boot-on is ignored, since a supply is off; does its regulator have regulator-boot-on?\n");

	power->reset = devm_gpiod_get_optional(dev, "reset",
					       power->on ? GPIOD_OUT_LOW : GPIOD_OUT_HIGH);
	ret = PTR_ERR_OR_ZERO(power->reset);
	if (ret == -EBUSY)
		return dev_err_probe(dev, ret,
				     "reset-gpios is in use: each panel needs a line of its own\n");
	if (ret)
		return dev_err_probe(dev, ret, "cannot get reset-gpios\n");

	return 0;
}

/* RPi.GPIO ignores the kernel's claim on a pin and leaves it an input, hence the direction. */
int ssd131x_power_set_reset(struct ssd131x_power *power, bool asserted)
{
	if (!power->reset)
		return 0;

	DRM_DEV_DEBUG_DRIVER(power->dev, "reset: %d\n", asserted);
	return gpiod_direction_output(power->reset, asserted);
}

/* An error means that the chip may still be held in reset, which SPI would not notice. */
int ssd131x_power_reset(struct ssd131x_power *power)
{
	int ret;

	if (!power->reset)
		return 0;

	ssd131x_power_set_reset(power, true);
	ssd131x_wait(SSD131X_RESET_US);
	ret = ssd131x_power_set_reset(power, false);
	ssd131x_wait(SSD131X_RESET_US);

	return ret;
}

/* Bring the chip to where it takes commands. After an error all supplies are off. */
int ssd131x_power_on(struct ssd131x_power *power)
{
	int ret;

	ret = ssd131x_rail_on(&power->vdd) ?: ssd131x_high_rail_on(power, &power->vbat);
	if (!ret && (power->on || power->chip->vcc_in_reset)) {
		ret = ssd131x_high_rail_on(power, &power->vcc);
		power->driving |= power->vcc.on;
	}
	if (ret) {
		ssd131x_power_off(power);
		return ret;
	}

	/* The line may only just have changed. */
	ssd131x_wait(SSD131X_RESET_US);
	if (power->on)
		return 0;

	ssd131x_power_set_reset(power, power->chip->rises_in_reset);

	/* A supply that the driver cannot switch may have come back with a resume. */
	ssd131x_wait(SSD131X_VDD_RISE_US);
	ret = ssd131x_power_reset(power);
	if (ret) {
		ssd131x_power_off(power);
		return ret;
	}

	power->on = true;
	return 0;
}

/* Make the high voltage ready for the display to go on. */
int ssd131x_power_drive(struct ssd131x_power *power)
{
	int ret = ssd131x_high_rail_on(power, &power->vcc);
	s64 us = ktime_us_delta(power->stable_at, ktime_get());

	if (ret)
		return ret;

	if (us >= 0)
		ssd131x_wait(us + 1);

	power->driving = true;
	return 0;
}

/*
 * The display and the pump should be off. Reset sees to that if the bus could not, and
 * a low line does not feed an unpowered chip through its pin.
 */
void ssd131x_power_off(struct ssd131x_power *power)
{
	ssd131x_power_set_reset(power, true);
	ssd131x_rail_off(&power->vcc);

	if (power->driving && (power->vbat.on || power->vdd.on))
		ssd131x_wait(SSD131X_HIGH_FALL_US);

	if (power->vbat.on) {
		ssd131x_rail_off(&power->vbat);
		ssd131x_wait(SSD131X_VBAT_FALL_US);
	}

	ssd131x_rail_off(&power->vdd);
	power->on = false;
	power->driving = false;
}

/* Hands the rail over to a consumer that is never put. */
static void ssd131x_rail_abandon(struct ssd131x_rail *rail, struct device *dev)
{
	struct regulator *keeper = rail->on ? regulator_get(dev, rail->name) : NULL;

	if (!IS_ERR_OR_NULL(keeper) && !regulator_enable(keeper))
		ssd131x_rail_off(rail);
}

/*
 * Leave the supplies and the reset line as they are, for good. Some SPI controllers
 * unbind their devices after shutdown, and would so release them.
 */
void ssd131x_power_abandon(struct ssd131x_power *power)
{
	ssd131x_rail_abandon(&power->vdd, power->dev);
	ssd131x_rail_abandon(&power->vbat, power->dev);
	ssd131x_rail_abandon(&power->vcc, power->dev);
	devm_gpiod_unhinge(power->dev, power->reset);
	power->on = false;
}
