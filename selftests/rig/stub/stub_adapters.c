// SPDX-License-Identifier: GPL-2.0-only
/* Real I2C adapters, as their drivers' sources describe them, for a board to act as by name. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "stub.h"

#define PLAIN		(I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL)
#define MANGLING	(PLAIN | I2C_FUNC_PROTOCOL_MANGLING)

/* The times of the USB bridges are estimates, but for the MCP2221's, which a user measured. */
static const struct stub_adapter stub_adapters[] = {
	{ .id = "bcm2835", .name = "bcm2835 (i2c@7e804000)", .functionality = PLAIN,
	  .nak_errno = EREMOTEIO, .cut_errno = EIO },
	{ .id = "designware", .name = "Synopsys DesignWare I2C adapter", .functionality = MANGLING,
	  .nak_errno = EREMOTEIO, .cut_errno = EAGAIN, .retries = 3 },
	{ .id = "omap", .name = "OMAP I2C adapter",
	  .functionality = MANGLING & ~I2C_FUNC_SMBUS_QUICK,
	  .nak_errno = EREMOTEIO, .cut_errno = EREMOTEIO, .ignores_nak = true },
	{ .id = "rk3x", .name = "rk3x-i2c", .functionality = MANGLING,
	  .nak_errno = ENXIO, .cut_errno = ENXIO, .retries = 3, .ignores_nak = true },
	{ .id = "mv64xxx", .name = "mv64xxx_i2c adapter", .functionality = PLAIN,
	  .nak_errno = ENXIO, .cut_errno = EAGAIN },
	{ .id = "imx", .name = "21a0000.i2c", .functionality = PLAIN,
	  .nak_errno = ENXIO, .cut_errno = EAGAIN },
	{ .id = "meson", .name = "Meson I2C adapter", .functionality = PLAIN,
	  .nak_errno = ENXIO, .cut_errno = ENXIO, .ignores_nak = true },
	{ .id = "i2c-gpio", .name = "i2c-gpio0", .functionality = MANGLING,
	  .nak_errno = ENXIO, .cut_errno = EIO, .retries = 3, .ignores_nak = true },
	{ .id = "i801", .name = "SMBus I801 adapter at efa0",
	  .functionality = I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA |
			   I2C_FUNC_SMBUS_WORD_DATA | I2C_FUNC_SMBUS_I2C_BLOCK,
	  .nak_errno = ENXIO, .cut_errno = EAGAIN, .retries = 3,
	  .longest = 1 + I2C_SMBUS_BLOCK_MAX, .long_errno = EPROTO },
	{ .id = "cp2112", .name = "CP2112 SMBus Bridge on hidraw0",
	  .functionality = PLAIN & ~I2C_FUNC_SMBUS_QUICK,
	  .nak_errno = ETIMEDOUT, .cut_errno = EIO, .message_us = 3000,
	  .longest = 61, .long_errno = EINVAL, .length_wraps = true, .interruptible = true },
	{ .id = "mcp2221", .name = "MCP2221 usb-i2c bridge", .functionality = PLAIN,
	  .nak_errno = ENXIO, .cut_errno = EAGAIN, .retries = 1, .message_us = 8000,
	  .longest = 60, .long_errno = EIO, .sends_part = true, .quick_sends_byte = true },
	{ .id = "ft260", .name = "FT260 usb-i2c bridge",
	  .functionality = PLAIN & ~I2C_FUNC_SMBUS_QUICK,
	  .nak_errno = EIO, .cut_errno = EIO, .message_us = 2000, .unanswered_read_ms = 5000,
	  .longest = 120, .long_errno = EIO, .sends_part = true },
};

const struct stub_adapter stub_own_adapter = { .cut_errno = EREMOTEIO };

static void stub_become(struct stub_board *board, const struct stub_adapter *adapter)
{
	struct stub_controls *set = &board->set;

	mutex_lock(&board->parts);
	mutex_lock(&board->wire);
	board->adapter = adapter;
	set->i2c_functionality = adapter->functionality;
	set->i2c_nak_errno = adapter->nak_errno;
	set->i2c_message_us = adapter->message_us;
	set->i2c_interruptible = adapter->interruptible;
	set->i2c_refuse_above = adapter->longest;
	set->i2c_refuse_errno = adapter->long_errno ?: EINVAL;
	set->i2c_refuse_late = adapter->sends_part;
	mutex_unlock(&board->wire);
	stub_i2c_update(board);
	mutex_unlock(&board->parts);
}

static ssize_t stub_adapter_write(struct file *file, const char __user *user, size_t count,
				  loff_t *pos)
{
	char id[16] = "";

	if (copy_from_user(id, user, min(count, sizeof(id) - 1)))
		return -EFAULT;

	for (size_t i = 0; i < ARRAY_SIZE(stub_adapters); i++) {
		if (sysfs_streq(id, stub_adapters[i].id)) {
			stub_become(file->private_data, &stub_adapters[i]);
			return count;
		}
	}

	return -EINVAL;
}

static const struct file_operations stub_adapter_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = stub_adapter_write,
};

void stub_adapter_add_file(struct stub_board *board, struct dentry *dir)
{
	debugfs_create_file("adapter", 0200, dir, board, &stub_adapter_fops);
}
