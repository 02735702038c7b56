// SPDX-License-Identifier: GPL-2.0-only
/* A device that is described in a line of text, which works with no device tree. */

#include <linux/debugfs.h>
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include "stub.h"
#include "stub_compat.h"

#define STUB_MAX_PROPERTIES	32

struct stub_declared {
	struct i2c_client *i2c;
	struct spi_device *spi;
	char name[16];
	struct property_entry properties[STUB_MAX_PROPERTIES + 1];
	u32 address, spi_hz;
	/* Last, since its table is a flexible array. */
	struct gpiod_lookup_table lines;
};

/* NAME, NAME=NUMBER or NAME=[HEX]. The entry points into @word. */
static int stub_parse_property(struct property_entry *entry, char *word)
{
	const char *name = strsep(&word, "=");
	size_t bytes;
	u32 number;

	if (!word) {
		*entry = PROPERTY_ENTRY_BOOL(name);
	} else if (!kstrtou32(word, 0, &number)) {
		*entry = PROPERTY_ENTRY_U32(name, number);
	} else {
		bytes = strlen(word) / 2 - 1;
		if (*word != '[' || strlen(word) < 4 || hex2bin(word, word + 1, bytes))
			return -EINVAL;
		*entry = PROPERTY_ENTRY_U8_ARRAY_LEN(name, (u8 *)word, bytes);
	}

	return 0;
}

static int stub_parse(struct stub_board *board, struct stub_declared *declared, char *words)
{
	const char *chip = dev_name(board->dev);
	struct gpiod_lookup *line = declared->lines.table;
	struct property_entry *entry = declared->properties;

	while (words) {
		char *word = strsep(&words, " ");

		if (entry == declared->properties + STUB_MAX_PROPERTIES ||
		    line == declared->lines.table + STUB_LINES + 1)
			return -E2BIG;

		if (!strcmp(word, "reset-gpios"))
			*line++ = GPIO_LOOKUP(chip, STUB_LINE_RES, "reset", GPIO_ACTIVE_LOW);
		else if (!strcmp(word, "dc-gpios"))
			*line++ = GPIO_LOOKUP(chip, STUB_LINE_DC, "dc", GPIO_ACTIVE_HIGH);
		else if (sscanf(word, "spi-max-frequency=%u", &declared->spi_hz) != 1 &&
			 stub_parse_property(entry++, word))
			return -EINVAL;
	}

	return 0;
}

static int stub_add_i2c(struct stub_board *board, struct stub_declared *declared, const char *chip,
			const struct software_node *node)
{
	struct i2c_board_info info = { .addr = declared->address, .swnode = node };

	strscpy(info.type, chip, sizeof(info.type));
	snprintf(declared->name, sizeof(declared->name), "%d-%04x", board->i2c.nr, info.addr);
	declared->i2c = i2c_new_client_device(&board->i2c, &info);

	return PTR_ERR_OR_ZERO(declared->i2c);
}

static int stub_add_spi(struct stub_board *board, struct stub_declared *declared, const char *chip,
			const struct software_node *node)
{
	struct spi_device *spi = spi_alloc_device(board->spi);
	int ret;

	if (!spi)
		return -ENOMEM;

	/* Or the SPI core would name it after its software node. */
	snprintf(declared->name, sizeof(declared->name), "spi%d.0", board->spi->bus_num);
	spi->dev.init_name = declared->name;
	strscpy(spi->modalias, chip, sizeof(spi->modalias));
	stub_spi_select_first(spi);
	spi->max_speed_hz = declared->spi_hz;

	ret = device_add_software_node(&spi->dev, node) ?: spi_add_device(spi);
	if (ret) {
		device_remove_software_node(&spi->dev);
		spi_dev_put(spi);
		return ret;
	}
	declared->spi = spi;

	return 0;
}

static void stub_undeclare_one(struct stub_board *board, bool other)
{
	struct stub_declared *declared = board->declared[other];

	if (!declared)
		return;

	i2c_unregister_device(declared->i2c);
	spi_unregister_device(declared->spi);
	gpiod_remove_lookup_table(&declared->lines);
	kfree(declared);
	board->declared[other] = NULL;
}

void stub_undeclare(struct stub_board *board)
{
	stub_undeclare_one(board, true);
	stub_undeclare_one(board, false);
}

static int stub_declare(struct stub_board *board, char *words)
{
	bool other = str_has_prefix(words, "other ");
	const char *bus, *chip;
	struct stub_declared *declared;
	struct fwnode_handle *node;
	int ret;

	if (other)
		strsep(&words, " ");
	bus = strsep(&words, " ");
	chip = strsep(&words, " ");
	if (!chip || (strcmp(bus, "i2c") && strcmp(bus, "spi")))
		return -EINVAL;

	declared = kzalloc(struct_size(declared, lines.table, STUB_LINES + 2), GFP_KERNEL);
	if (!declared)
		return -ENOMEM;

	ret = stub_parse(board, declared, words);
	node = ret ? ERR_PTR(ret) : fwnode_create_software_node(declared->properties, NULL);
	if (IS_ERR(node)) {
		kfree(declared);
		return PTR_ERR(node);
	}

	stub_undeclare_one(board, other);
	board->declared[other] = declared;
	declared->address = other ? board->set.i2c_other_address : board->set.i2c_address;
	declared->lines.dev_id = declared->name;
	gpiod_add_lookup_table(&declared->lines);
	ret = (*bus == 'i' ? stub_add_i2c : stub_add_spi)(board, declared, chip,
							  to_software_node(node));
	/* The node is a copy, and the device has its own reference. */
	fwnode_remove_software_node(node);
	if (ret)
		stub_undeclare_one(board, other);

	return ret;
}

static ssize_t stub_declare_write(struct file *file, const char __user *user, size_t count,
				  loff_t *pos)
{
	struct stub_board *board = file->private_data;
	char *text;
	int ret;

	if (count > SZ_1K)
		return -E2BIG;

	text = memdup_user_nul(user, count);
	if (IS_ERR(text))
		return PTR_ERR(text);

	mutex_lock(&board->parts);
	ret = stub_declare(board, strim(text));
	mutex_unlock(&board->parts);
	kfree(text);

	return ret ?: count;
}

static const struct file_operations stub_declare_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = stub_declare_write,
};

static void stub_declared_free(void *board)
{
	stub_undeclare(board);
}

int stub_declare_add_file(struct stub_board *board, struct dentry *dir)
{
	debugfs_create_file("declare", 0200, dir, board, &stub_declare_fops);

	return devm_add_action_or_reset(board->dev, stub_declared_free, board);
}
