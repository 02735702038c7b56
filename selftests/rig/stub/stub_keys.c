// SPDX-License-Identifier: GPL-2.0-only
/* Input devices like those of gpio-keys, whose keys are pressed through debugfs. */

#include <linux/debugfs.h>
#include <linux/input.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "stub.h"

static bool keys;
module_param(keys, bool, 0444);
MODULE_PARM_DESC(keys, "Make the input devices ssd131x-keys and ssd131x-keyboard (default no)");

static struct stub_keys {
	const char *name, *phys;
	struct platform_device *parent;
	struct input_dev *input;
} stub_keys[] = {
	{ "ssd131x-keys", "gpio-keys/input0" },
	{ "ssd131x-keyboard", STUB_NAME "/input0" },
};

static int stub_key_set(void *input, u64 value)
{
	u64 code = value & ~STUB_KEY_DOWN;

	if (code > KEY_MAX || !test_bit(code, ((struct input_dev *)input)->keybit))
		return -ERANGE;

	input_report_key(input, code, value & STUB_KEY_DOWN);
	input_sync(input);

	return 0;
}

DEFINE_DEBUGFS_ATTRIBUTE(stub_key_fops, NULL, stub_key_set, "%llu\n");

static int stub_keys_add_one(struct stub_keys *device, struct dentry *dir)
{
	struct platform_device *parent;
	struct input_dev *input;
	int ret;

	/* udev names the link in /dev/input/by-path after the parent. */
	parent = platform_device_register_simple(device->name, PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(parent))
		return PTR_ERR(parent);
	device->parent = parent;

	input = input_allocate_device();
	if (!input)
		return -ENOMEM;

	input->name = device->name;
	input->phys = device->phys;
	input->id = (struct input_id){ BUS_HOST, 1, 1, 0x100 };
	input->dev.parent = &parent->dev;
	/* All keys would not fit in a uevent, and most buttons would make it a mouse. */
	__set_bit(EV_KEY, input->evbit);
	bitmap_set(input->keybit, KEY_ESC, KEY_MICMUTE + 1 - KEY_ESC);
	bitmap_set(input->keybit, KEY_OK, KEY_PREVIOUS + 1 - KEY_OK);
	/* udev takes a device with all of the first 31 keys for a keyboard. */
	if (device == stub_keys)
		__clear_bit(KEY_LEFTBRACE, input->keybit);

	ret = input_register_device(input);
	if (ret) {
		input_free_device(input);
		return ret;
	}
	device->input = input;
	debugfs_create_file_unsafe(strchr(device->name, '-') + 1, 0200, dir, input, &stub_key_fops);

	return 0;
}

int stub_keys_add(struct dentry *dir)
{
	int ret = 0;

	for (size_t i = 0; keys && !ret && i < ARRAY_SIZE(stub_keys); i++)
		ret = stub_keys_add_one(&stub_keys[i], dir);

	return ret;
}

/* The files must be gone by now. */
void stub_keys_remove(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(stub_keys); i++) {
		if (stub_keys[i].input)
			input_unregister_device(stub_keys[i].input);
		platform_device_unregister(stub_keys[i].parent);
	}
}
