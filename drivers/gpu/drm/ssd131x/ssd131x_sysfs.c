// SPDX-License-Identifier: GPL-2.0-only
/* The files of Documentation/ABI/testing/sysfs-driver-ssd131x. */

#include <linux/device.h>
#include <linux/export.h>
#include <linux/kstrtox.h>
#include <linux/string.h>

#include "ssd131x_drv.h"

static const char * const dither_names[] = {
	[SSD131X_DITHER_NONE] = "none",
	[SSD131X_DITHER_ORDERED] = "ordered",
};

static const char * const invert_names[] = { "0", "1" };

static const char * const scroll_names[] = {
	[SSD131X_SCROLL_OFF] = "off",
	[SSD131X_SCROLL_LEFT] = "left",
	[SSD131X_SCROLL_RIGHT] = "right",
	[SSD131X_SCROLL_UP] = "up",
	[SSD131X_SCROLL_DOWN] = "down",
	[SSD131X_SCROLL_UP_LEFT] = "up-left",
	[SSD131X_SCROLL_UP_RIGHT] = "up-right",
	[SSD131X_SCROLL_DOWN_LEFT] = "down-left",
	[SSD131X_SCROLL_DOWN_RIGHT] = "down-right",
};

static const char * const fade_names[] = {
	[SSD131X_FADE_OFF] = "off",
	[SSD131X_FADE_OUT] = "out",
	[SSD131X_FADE_BLINK] = "blink",
};

/**
 * struct ssd131x_setting - A file that holds one word or one number
 * @attr: the file
 * @names: the words, or NULL for a number
 * @count: of @names
 * @get: returns the number, or the index of the word
 * @set: records it with the panel locked, or returns an error
 */
struct ssd131x_setting {
	struct device_attribute attr;
	const char * const *names;
	size_t count;
	unsigned int (*get)(const struct ssd131x *ssd);
	int (*set)(struct ssd131x *ssd, unsigned int value);
};

static unsigned int dither_get(const struct ssd131x *ssd)
{
	return ssd->wanted.effects.dither;
}

static int dither_set(struct ssd131x *ssd, unsigned int value)
{
	ssd->wanted.effects.dither = value;
	return 0;
}

static unsigned int invert_get(const struct ssd131x *ssd)
{
	return ssd->wanted.effects.invert;
}

static int invert_set(struct ssd131x *ssd, unsigned int value)
{
	ssd->wanted.effects.invert = value;
	return 0;
}

static unsigned int scroll_get(const struct ssd131x *ssd)
{
	return ssd->wanted.effects.scroll;
}

static int scroll_set(struct ssd131x *ssd, unsigned int value)
{
	if (!ssd131x_scroll_possible(&ssd->panel, value))
		return -EINVAL;

	ssd->wanted.effects.scroll = value;
	return 0;
}

static unsigned int scroll_frames_get(const struct ssd131x *ssd)
{
	return ssd->panel.chip->scroll_frames[ssd->wanted.effects.scroll_interval];
}

static int scroll_frames_set(struct ssd131x *ssd, unsigned int value)
{
	if (!value)
		return -EINVAL;

	ssd->wanted.effects.scroll_interval = ssd131x_scroll_nearest(ssd->panel.chip, value);
	return 0;
}

static unsigned int fade_get(const struct ssd131x *ssd)
{
	return ssd->wanted.effects.fade;
}

static int fade_set(struct ssd131x *ssd, unsigned int value)
{
	ssd->wanted.effects.fade = value;
	return 0;
}

static unsigned int fade_frames_get(const struct ssd131x *ssd)
{
	return ssd->wanted.effects.fade_units * SSD131X_FADE_UNIT_FRAMES;
}

static int fade_frames_set(struct ssd131x *ssd, unsigned int value)
{
	if (!value)
		return -EINVAL;

	value = clamp_t(unsigned int, value, SSD131X_FADE_UNIT_FRAMES,
			SSD131X_FADE_MAX_UNITS * SSD131X_FADE_UNIT_FRAMES);
	ssd->wanted.effects.fade_units = DIV_ROUND_CLOSEST(value, SSD131X_FADE_UNIT_FRAMES);
	return 0;
}

static unsigned int orbit_secs_get(const struct ssd131x *ssd)
{
	return ssd->wanted.effects.orbit_secs;
}

static int orbit_secs_set(struct ssd131x *ssd, unsigned int value)
{
	ssd->wanted.effects.orbit_secs = value;
	ssd->wanted.effects.orbit_since = ktime_get();
	return 0;
}

static unsigned int idle_secs_get(const struct ssd131x *ssd)
{
	return ssd->wanted.effects.idle_secs;
}

static int idle_secs_set(struct ssd131x *ssd, unsigned int value)
{
	ssd->wanted.effects.idle_secs = value;
	ssd->wanted.effects.idle_since = ktime_get();
	return 0;
}

static ssize_t ssd131x_setting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct ssd131x_setting *setting = container_of(attr, struct ssd131x_setting, attr);
	struct ssd131x *ssd = dev_get_drvdata(dev);
	unsigned int value;

	mutex_lock(&ssd->lock);
	value = setting->get(ssd);
	mutex_unlock(&ssd->lock);

	if (setting->names)
		return sysfs_emit(buf, "%s\n", setting->names[value]);

	return sysfs_emit(buf, "%u\n", value);
}

static ssize_t ssd131x_setting_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t count)
{
	const struct ssd131x_setting *setting = container_of(attr, struct ssd131x_setting, attr);
	struct ssd131x *ssd = dev_get_drvdata(dev);
	enum ssd131x_dither dither;
	unsigned int value;
	bool reconvert;
	int ret;

	if (setting->names) {
		ret = __sysfs_match_string(setting->names, setting->count, buf);
		value = ret;
	} else {
		ret = kstrtouint(buf, 10, &value);
	}

	if (ret < 0 || strlen(buf) != count)
		return -EINVAL;

	mutex_lock(&ssd->lock);
	dither = ssd->wanted.effects.dither;
	ret = setting->set(ssd, value);
	reconvert = ssd->wanted.effects.dither != dither;
	if (!ret)
		ssd131x_sync(ssd);
	mutex_unlock(&ssd->lock);

	if (reconvert)
		ret = ssd131x_kms_redraw(ssd);

	return ret ?: count;
}

#define SSD131X_SETTING(_name, ...)							\
	struct ssd131x_setting ssd131x_##_name##_setting = {				\
		.attr = __ATTR(_name, 0644, ssd131x_setting_show, ssd131x_setting_store), \
		.get = _name##_get,							\
		.set = _name##_set,							\
		__VA_ARGS__								\
	}

static SSD131X_SETTING(dither, .names = dither_names, .count = ARRAY_SIZE(dither_names));
static SSD131X_SETTING(invert, .names = invert_names, .count = ARRAY_SIZE(invert_names));
static SSD131X_SETTING(scroll, .names = scroll_names, .count = ARRAY_SIZE(scroll_names));
static SSD131X_SETTING(scroll_frames);
static SSD131X_SETTING(fade, .names = fade_names, .count = ARRAY_SIZE(fade_names));
static SSD131X_SETTING(fade_frames);
static SSD131X_SETTING(orbit_secs);
static SSD131X_SETTING(idle_secs);

/* Without the lock, which a transfer that is timing out would hold. */
static ssize_t bus_errors_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ssd131x *ssd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%lu\n", READ_ONCE(ssd->ctrl.link.failures));
}
static DEVICE_ATTR_RO(bus_errors);

static struct attribute *ssd131x_attrs[] = {
	&ssd131x_dither_setting.attr.attr,
	&ssd131x_invert_setting.attr.attr,
	&ssd131x_scroll_setting.attr.attr,
	&ssd131x_scroll_frames_setting.attr.attr,
	&ssd131x_fade_setting.attr.attr,
	&ssd131x_fade_frames_setting.attr.attr,
	&ssd131x_orbit_secs_setting.attr.attr,
	&ssd131x_idle_secs_setting.attr.attr,
	&dev_attr_bus_errors.attr,
	NULL
};

static umode_t ssd131x_attr_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	struct ssd131x *ssd = dev_get_drvdata(kobj_to_dev(kobj));
	bool fades = attr == &ssd131x_fade_setting.attr.attr ||
		     attr == &ssd131x_fade_frames_setting.attr.attr;

	return fades && !ssd->panel.chip->has_fade ? 0 : attr->mode;
}

static const struct attribute_group ssd131x_group = {
	.attrs = ssd131x_attrs,
	.is_visible = ssd131x_attr_is_visible,
};

const struct attribute_group *ssd131x_groups[] = {
	&ssd131x_group,
	NULL
};
EXPORT_SYMBOL_GPL(ssd131x_groups);
