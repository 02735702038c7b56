// SPDX-License-Identifier: GPL-2.0-only
/* Reading the panel's description, and checking it against the chip. */

#include <linux/ctype.h>
#include <linux/device.h>
#include <linux/math64.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/string.h>

#include "panel.h"

#define SSD131X_MIN_ROWS	16
#define SSD131X_SHORTEST_PULSE	31
#define SSD131X_LONGEST_PULSE	63
#define SSD131X_LEAST_VCC_UV	6000000	/* no chip can drive its glass with less */

/*
 * After the first bad property every reader returns its default and says
 * nothing, so that the log has one line and later limits stay sane.
 */
struct ssd131x_reader {
	struct device *dev;
	const struct ssd131x_chip *chip;
	struct fwnode_handle *node;	/* the firmware's, one made from the parameter, or NULL */
	int error;
};

static bool ssd131x_has(struct ssd131x_reader *r, const char *name)
{
	return !r->error && fwnode_property_present(r->node, name);
}

/* The supplies are always the firmware's. */
static bool ssd131x_has_supply(struct ssd131x_reader *r, const char *name)
{
	return !r->error && device_property_present(r->dev, name);
}

/* A device tree has no types: "128" and 0x31323800 are the same four bytes. */
static const char *ssd131x_as_text(struct fwnode_handle *node, const char *name)
{
	const char *text, *c;

	/* A software node would hand out a number as if it were a pointer. */
	if (!is_of_node(node) || fwnode_property_read_string(node, name, &text) || !*text ||
	    fwnode_property_count_u8(node, name) != strlen(text) + 1)
		return NULL;

	for (c = text; *c; c++)
		if (!isascii(*c) || !isprint(*c))
			return NULL;

	return text;
}

static bool ssd131x_get_number(struct ssd131x_reader *r, const char *name, u32 *value)
{
	/* Counting cells in any other length would put a second line in the log. */
	if (is_of_node(r->node) && fwnode_property_count_u8(r->node, name) != sizeof(*value))
		return false;

	return fwnode_property_count_u32(r->node, name) == 1 &&
	       !fwnode_property_read_u32(r->node, name, value);
}

static __printf(3, 4) void ssd131x_refuse(struct ssd131x_reader *r, const char *name,
					  const char *allowed, ...)
{
	const char *text = ssd131x_as_text(r->node, name);
	struct va_format vaf = { .fmt = allowed };
	char seen[64];
	va_list args;
	u32 value;

	if (text)
		snprintf(seen, sizeof(seen), "the string \"%.32s\", not a number", text);
	else if (!ssd131x_get_number(r, name, &value))
		strscpy(seen, "not one 32-bit number", sizeof(seen));
	else
		snprintf(seen, sizeof(seen), value < 10 ? "%u" : "%u (%#x)", value, value);

	va_start(args, allowed);
	vaf.va = &args;
	r->error = dev_err_probe(r->dev, -EINVAL, "%s is %s; the %s allows %pV\n",
				 name, seen, r->chip->name, &vaf);
	va_end(args);
}

static void ssd131x_reject(struct ssd131x_reader *r, const char *name, const char *why)
{
	r->error = dev_err_probe(r->dev, -EINVAL, "%s is not allowed: the %s %s\n",
				 name, r->chip->name, why);
}

static void ssd131x_forbid(struct ssd131x_reader *r, const char *name, const char *why)
{
	if (ssd131x_has(r, name))
		ssd131x_reject(r, name, why);
}

/* @why names the other properties that the limits follow from. */
static u32 ssd131x_read_range(struct ssd131x_reader *r, const char *name, u32 fallback,
			      u32 min, u32 max, const char *why)
{
	u32 value;

	if (!ssd131x_has(r, name))
		return fallback;

	if (ssd131x_get_number(r, name, &value) && value >= min && value <= max)
		return value;

	ssd131x_refuse(r, name, "%u to %u%s", min, max, why);
	return fallback;
}

static const struct ssd131x_option *ssd131x_find(const struct ssd131x_options *options, u32 value)
{
	unsigned int i;

	for (i = 0; i < options->count; i++)
		if (options->list[i].value == value)
			return &options->list[i];

	return NULL;
}

static const struct ssd131x_option *ssd131x_read_option(struct ssd131x_reader *r, const char *name,
							const struct ssd131x_options *options,
							const struct ssd131x_option *fallback)
{
	char allowed[80] = "no such setting";
	const struct ssd131x_option *option;
	unsigned int i, len = 0;
	u32 value;

	if (!ssd131x_has(r, name))
		return fallback;

	if (ssd131x_get_number(r, name, &value)) {
		option = ssd131x_find(options, value);
		if (option)
			return option;
	}

	for (i = 0; i < options->count; i++)
		len += scnprintf(allowed + len, sizeof(allowed) - len, "%s%u",
				 !i ? "" : i + 1 < options->count ? ", " : " or ",
				 options->list[i].value);

	ssd131x_refuse(r, name, "%s", allowed);
	return fallback;
}

static unsigned int ssd131x_read_page_offset(struct ssd131x_reader *r, unsigned int spare_rows)
{
	static const char name[] = "solomon,page-offset";
	u32 value;

	/* Other drivers send it as a page address, of which these chips keep three bits. */
	if (ssd131x_has(r, name) && ssd131x_get_number(r, name, &value) && value == 8 &&
	    r->chip->rows == 8 * SSD131X_PAGE_ROWS)
		return 0;

	return ssd131x_read_range(r, name, 0, 0, spare_rows / SSD131X_PAGE_ROWS,
				  " with this solomon,height");
}

static void ssd131x_read_geometry(struct ssd131x_reader *r, struct ssd131x_panel *panel)
{
	static const struct ssd131x_option degrees[] = { { 0 }, { 90 }, { 180 }, { 270 } };
	static const struct ssd131x_options rotations = { degrees, ARRAY_SIZE(degrees) };
	static const char ratio[] = "solomon,multiplex-ratio";
	struct ssd131x_layout *layout = &panel->layout;
	unsigned int cols = r->chip->cols;
	unsigned int rows = r->chip->rows;
	unsigned int least;

	layout->width = ssd131x_read_range(r, "solomon,width", cols, 1, cols, "");
	layout->height = ssd131x_read_range(r, "solomon,height", rows, 1, rows, "");
	layout->left = ssd131x_read_range(r, "solomon,col-offset", 0, 0, cols - layout->width,
					  " with this solomon,width");
	layout->top = SSD131X_PAGE_ROWS * ssd131x_read_page_offset(r, rows - layout->height);
	layout->rotation = ssd131x_read_option(r, "rotation", &rotations, degrees)->value;

	panel->cols = cols;
	panel->rows = rows;
	if (r->chip->scans_columns) {
		least = layout->left + layout->width;
		panel->cols = ssd131x_read_range(r, ratio, least, least, cols,
						 " with this solomon,width and solomon,col-offset");
	} else {
		least = max_t(unsigned int, layout->top + layout->height, SSD131X_MIN_ROWS);
		panel->rows = ssd131x_read_range(r, ratio, least, least, rows,
						 " with this solomon,height and solomon,page-offset");
	}
	panel->multiplex = r->chip->scans_columns ? panel->cols : panel->rows;

	panel->width_mm = ssd131x_read_range(r, "width-mm", 0, 1, U16_MAX, "");
	panel->height_mm = ssd131x_read_range(r, "height-mm", 0, 1, U16_MAX, "");
}

static void ssd131x_read_wiring(struct ssd131x_reader *r, struct ssd131x_panel *panel)
{
	panel->com_offset = ssd131x_read_range(r, "solomon,com-offset", 0,
					       0, r->chip->rows - 1, "");
	if (r->chip->fixed_pin_order)
		ssd131x_forbid(r, "solomon,com-seq", "has its pins in a fixed order");
	if (r->chip->fixed_pin_banks)
		ssd131x_forbid(r, "solomon,com-lrremap", "cannot swap its banks of pins");

	panel->seg_remap = !ssd131x_has(r, "solomon,segment-no-remap");
	panel->sequential_pins = ssd131x_has(r, "solomon,com-seq");
	panel->swapped_pins = ssd131x_has(r, "solomon,com-lrremap");

	/* A device that nothing describes is taken for the common module. */
	panel->com_reverse = ssd131x_has(r, "solomon,com-invdir") || !r->node;
}

/*
 * Find whether vcc-supply feeds the logic. Modules label their 3.3 V input VCC, and
 * ssd130x calls it that too. On the chip VCC is the high voltage for the glass, in
 * place of the pump's.
 */
static int ssd131x_classify_vcc(struct device *dev, struct ssd131x_panel *panel)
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

	panel->vcc_is_vdd = uv > 0 && uv < SSD131X_LEAST_VCC_UV &&
			    !device_property_present(dev, "vdd-supply");
	return 0;
}

static void ssd131x_check_vbat(struct ssd131x_reader *r, const struct ssd131x_panel *panel,
			       bool external)
{
	static const char name[] = "vbat-supply";

	if (!ssd131x_has_supply(r, name))
		return;

	if (!panel->pump)
		ssd131x_reject(r, name,
			       "has no charge pump; write vdd-supply if this feeds the module");
	else if (external)
		ssd131x_reject(r, name, "takes either that or a vcc-supply");
	else if (!panel->pump_on)
		ssd131x_reject(r, name,
			       "takes a vcc-supply when solomon,charge-pump-microvolt is 0");
}

static void ssd131x_read_supply(struct ssd131x_reader *r, struct ssd131x_panel *panel)
{
	static const char name[] = "solomon,charge-pump-microvolt";
	const struct ssd131x_options *voltages = &r->chip->pump_voltages;
	bool external = ssd131x_has_supply(r, "vcc-supply");
	bool stated = ssd131x_has(r, name);
	bool switched_off;
	u32 uv;

	/* What the firmware says of the pump also tells what its vcc-supply is. */
	if (external && !device_property_present(r->dev, name) &&
	    !ssd131x_has_supply(r, "vbat-supply")) {
		r->error = ssd131x_classify_vcc(r->dev, panel);
		external = !panel->vcc_is_vdd;
	}

	panel->pump = ssd131x_read_option(r, name, voltages,
					  external ? ssd131x_find(voltages, 0) : voltages->list);
	panel->pump_on = panel->pump && (stated ? panel->pump->value : !external);

	/* A pump that the firmware switches off may have an external VCC against it. */
	switched_off = !device_property_read_u32(r->dev, name, &uv) && !uv;
	if (switched_off) {
		panel->pump = ssd131x_find(voltages, 0);
		panel->pump_on = false;
	}
	panel->pump_kept_off = switched_off || external;

	ssd131x_check_vbat(r, panel, external);
	if (external && panel->pump_on && !r->error)
		ssd131x_refuse(r, name, "only 0 beside a vcc-supply");
}

static void ssd131x_read_color(struct ssd131x_reader *r, struct ssd131x_panel *panel)
{
	static const char name[] = "solomon,lookup-table";
	u8 *pulses = panel->pulses;
	bool valid;
	size_t i;

	memset(pulses, SSD131X_LONGEST_PULSE, sizeof(panel->pulses));
	pulses[0] = r->chip->row_clocks - 1;

	/* Other drivers take these properties for any chip, so they are not refused. */
	if (!r->chip->has_color)
		return;

	panel->area_color = ssd131x_has(r, "solomon,area-color-enable");
	panel->low_power = ssd131x_has(r, "solomon,low-power");
	if (!ssd131x_has(r, name))
		return;

	valid = fwnode_property_count_u8(r->node, name) == sizeof(panel->pulses) &&
		!fwnode_property_read_u8_array(r->node, name, pulses, sizeof(panel->pulses));
	for (i = 0; i < sizeof(panel->pulses); i++)
		valid &= pulses[i] >= SSD131X_SHORTEST_PULSE && pulses[i] <= SSD131X_LONGEST_PULSE;

	if (!valid)
		ssd131x_reject(r, name, "takes four bytes, each 31 to 63");
}

static void ssd131x_read_drive(struct ssd131x_reader *r, struct ssd131x_panel *panel)
{
	const struct ssd131x_chip *chip = r->chip;
	const struct ssd131x_option *iref;
	u32 vcomh;

	panel->brightness = ssd131x_read_range(r, "default-brightness", 127, 0, 255, "");
	panel->phase1 = ssd131x_read_range(r, "solomon,prechargep1", 2, 1, 15, "");
	panel->phase2 = ssd131x_read_range(r, "solomon,prechargep2", 2, 1, 15, "");
	panel->oscillator = ssd131x_read_range(r, "solomon,dclk-frq", chip->osc_reset, 0, 15, "");
	panel->divider = ssd131x_read_option(r, "solomon,dclk-div", &chip->dividers,
					     chip->dividers.list);

	iref = ssd131x_read_option(r, "solomon,internal-iref-microamp", &chip->iref_currents, NULL);
	panel->iref = iref ? iref->code : 0;

	if (!chip->iref_code)
		ssd131x_forbid(r, "solomon,internal-iref",
			       chip->iref_currents.count ? "takes solomon,internal-iref-microamp" :
							   "has no internal current reference");
	else if (ssd131x_has(r, "solomon,internal-iref"))
		panel->iref = chip->iref_code;

	panel->vcomh = chip->vcomh_reset;
	if (!ssd131x_has(r, "solomon,vcomh"))
		return;

	if (chip->vcomh_levels.count)
		panel->vcomh = ssd131x_read_option(r, "solomon,vcomh", &chip->vcomh_levels,
						   chip->vcomh_levels.list)->value;
	else if (ssd131x_get_number(r, "solomon,vcomh", &vcomh) &&
		 !(vcomh & ~chip->vcomh_mask))
		panel->vcomh = vcomh;
	else
		ssd131x_refuse(r, "solomon,vcomh", "0 to %#x in steps of %#x",
			       chip->vcomh_mask, chip->vcomh_mask & -chip->vcomh_mask);
}

static unsigned int ssd131x_frame_us(const struct ssd131x_panel *panel, unsigned int phase_clocks,
				     unsigned int khz)
{
	unsigned int row = panel->pulses[0] + 1 + phase_clocks * (panel->phase1 + panel->phase2);

	return DIV_ROUND_UP_ULL(1000ULL * panel->divider->value * row * panel->multiplex, khz);
}

/*
 * A new start line or a shift may take two scans of the slowest chip to act. The
 * datasheets give the frequency only at its reset setting. A lower setting is taken
 * to halve it at worst, which is no ground for a shift.
 */
static void ssd131x_work_out_times(struct ssd131x_panel *panel)
{
	const struct ssd131x_chip *chip = panel->chip;
	bool slowed = panel->oscillator < chip->osc_reset;
	unsigned int least_khz = slowed ? chip->osc_min_khz / 2 : chip->osc_min_khz;

	panel->frame_us = ssd131x_frame_us(panel, 1, chip->osc_khz);
	panel->settle_us = 2 * ssd131x_frame_us(panel, chip->phase_clocks, least_khz);
	panel->can_shift = chip->has_shift && !slowed;
}

static int ssd131x_read_node(struct ssd131x_panel *panel, struct device *dev,
			     struct fwnode_handle *node)
{
	struct ssd131x_reader reader = { .dev = dev, .chip = panel->chip, .node = node };

	panel->boot_on = device_property_present(dev, "solomon,boot-on");
	ssd131x_read_geometry(&reader, panel);
	ssd131x_read_wiring(&reader, panel);
	ssd131x_read_supply(&reader, panel);
	ssd131x_read_drive(&reader, panel);
	ssd131x_read_color(&reader, panel);
	if (!reader.error)
		ssd131x_work_out_times(panel);

	return reader.error;
}

/* Returns 0, or an error after logging the first property that the chip cannot do. */
int ssd131x_panel_read(struct ssd131x_panel *panel, struct device *dev,
		       const struct ssd131x_chip *matched)
{
	const char *described = ssd131x_describe_find(dev);
	const char *chip = described ?: dev_name(dev);
	struct fwnode_handle *node;
	int ret;

	if (IS_ERR(described))
		return PTR_ERR(described);

	panel->described = described;
	panel->chip = matched && !described ? matched : ssd131x_chip_find(chip);
	if (!panel->chip)
		return dev_err_probe(dev, -EINVAL, "\"%.*s\" is not the name of a chip\n",
				     (int)strcspn(chip, ":"), chip);

	if (!described)
		return ssd131x_read_node(panel, dev, dev_fwnode(dev));

	node = ssd131x_describe_node(dev, panel->chip, described);
	if (IS_ERR(node))
		return PTR_ERR(node);

	ret = ssd131x_read_node(panel, dev, node);
	fwnode_remove_software_node(node);

	return ret;
}
