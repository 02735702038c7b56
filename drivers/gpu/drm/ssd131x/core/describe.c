// SPDX-License-Identifier: GPL-2.0-only
/* The module parameter that describes a panel in place of the firmware. */

#include <linux/device.h>
#include <linux/module.h>
#include <linux/string.h>

#include "panel.h"

static char *describe;
module_param(describe, charp, 0644);
MODULE_PARM_DESC(describe, "DEVICE:CHIP[:PROPERTY[=NUMBER]]...[,DEVICE:...]; read at probe");

/* Returns what follows "DEVICE:" in the last entry for @dev, until unbind; NULL or an error. */
const char *ssd131x_describe_find(struct device *dev)
{
	char *all, *rest, *entry, *found = NULL;

	kernel_param_lock(THIS_MODULE);
	all = devm_kstrdup(dev, describe ?: "", GFP_KERNEL);
	kernel_param_unlock(THIS_MODULE);
	if (!all)
		return ERR_PTR(-ENOMEM);

	for (rest = all; (entry = strsep(&rest, ","));)
		if (!strcmp(strim(strsep(&entry, ":")), dev_name(dev)))
			found = entry ? strim(entry) : "";

	return found;
}

/*
 * Find property @name of the binding in @text, and mark its places in @used. Returns
 * what follows its last mention, which is "=NUMBER" or nothing up to a colon, or NULL.
 */
const char *ssd131x_describe_get(const char *text, const char *name, u64 *used)
{
	const char *found = NULL;
	unsigned int place;

	name += str_has_prefix(name, "solomon,");
	for (place = 0; place < 64 && (text = strchr(text, ':')); place++) {
		text++;
		if (strcspn(text, "=:") == strlen(name) && str_has_prefix(text, name)) {
			found = text + strlen(name);
			*used |= BIT_ULL(place);
		}
	}

	return found;
}

/* Refuse the first property of @text that was never asked for in its form. */
int ssd131x_describe_check(struct device *dev, const char *text, const u64 asked[2])
{
	unsigned int place;

	for (place = 0; (text = strchr(text, ':')); place++) {
		int len = strcspn(++text, "=:");
		bool number = text[len] == '=';

		if (place >= 64 || !(asked[number] & BIT_ULL(place)))
			return dev_err_probe(dev, -EINVAL, "describe has no %s \"%.*s\"\n",
					     number ? "number" : "flag", len, text);
	}

	return 0;
}
