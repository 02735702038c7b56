// SPDX-License-Identifier: GPL-2.0-only
/*
 * Nodes that were written for another driver, and moved here by changing the
 * compatible. What this driver would ignore or misread gets a line in the log.
 */

#include <linux/device.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>

#include "panel.h"

/* No chip can drive its glass with less. */
#define SSD131X_LEAST_VCC_UV	6000000

static const struct {
	const char *name;
	const char *advice;
} ssd131x_foreign[] = {
	/* fbtft and Zephyr */
	{ "width", "solomon,width" },
	{ "height", "solomon,height" },
	/* fbtft, whose drivers have the wiring built in */
	{ "buswidth", "the wiring (mostly solomon,com-invdir), and reset-gpios as active low" },
	{ "rotate", "rotation" },
	{ "gamma", "default-brightness" },
	{ "init", "the properties of the binding" },
	/* Zephyr */
	{ "segment-offset",
	  "solomon,col-offset, and solomon,segment-no-remap if no segment-remap" },
	{ "segment-remap", "nothing, since that is the default" },
	{ "page-offset", "nothing" },
	{ "display-offset", "solomon,com-offset" },
	{ "multiplex-ratio", "solomon,multiplex-ratio, with one more" },
	{ "prechargep", "solomon,prechargep1 (its low nibble) and solomon,prechargep2" },
	{ "com-invdir", "solomon,com-invdir" },
	{ "com-sequential", "solomon,com-seq" },
	{ "inversion-on", "1 to the sysfs file invert" },
	{ "use-internal-iref", "solomon,internal-iref-microamp" },
	{ "data-cmd-gpios", "dc-gpios" },
	{ "data_cmd-gpios", "dc-gpios" },
	{ "supply-gpios", "vdd-supply, with a fixed regulator" },
};

void ssd131x_foreign_report(struct device *dev)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ssd131x_foreign); i++)
		if (device_property_present(dev, ssd131x_foreign[i].name))
			dev_notice(dev, "%s is ignored; in its place write %s\n",
				   ssd131x_foreign[i].name, ssd131x_foreign[i].advice);
}

/*
 * Find whether vcc-supply feeds the logic. Modules label their 3.3 V input VCC, and
 * ssd130x calls it that too. On the chip VCC is the high voltage for the glass, in
 * place of the pump's.
 */
int ssd131x_foreign_vcc(struct device *dev, struct ssd131x_panel *panel)
{
	struct regulator *vcc = regulator_get(dev, "vcc");
	int uv;

	if (IS_ERR(vcc))
		return dev_err_probe(dev, PTR_ERR(vcc), "cannot get vcc-supply\n");

	/* Any other error means a regulator that does not know its voltage. */
	uv = regulator_get_voltage(vcc);
	regulator_put(vcc);
	if (uv == -EPROBE_DEFER)
		return dev_err_probe(dev, uv, "cannot get the voltage of vcc-supply\n");
	if (uv >= SSD131X_LEAST_VCC_UV)
		return 0;

	panel->vcc_is_vdd = uv > 0 && !device_property_present(dev, "vdd-supply");
	if (panel->vcc_is_vdd)
		dev_notice(dev, "vcc-supply is %d mV, too low for the glass, so it is used for the logic; write vdd-supply instead\n",
			   uv / 1000);
	else if (panel->chip->pump_voltages.count)
		dev_notice(dev, "vcc-supply switches the charge pump off; write vdd-supply if it feeds the module, else solomon,charge-pump-microvolt = <0>\n");

	return 0;
}
