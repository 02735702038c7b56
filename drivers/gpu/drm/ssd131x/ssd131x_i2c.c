// SPDX-License-Identifier: GPL-2.0-only
/* SSD131x panels on I2C: a message is a control byte, and then commands or data. */

#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>

#include <drm/drm_mode.h>

#include "ssd131x_adapter.h"
#include "ssd131x_drv.h"
#include "compat/i2c.h"

static unsigned int max_message = 255;
module_param(max_message, uint, 0644);
MODULE_PARM_DESC(max_message,
		 "Most bytes in a message, with the control byte; read at probe (default: 255)");

static struct ssd131x_adapter *to_adapter(struct ssd131x_bus *bus)
{
	return container_of(bus, struct ssd131x_adapter, bus);
}

static int ssd131x_i2c_write(struct ssd131x_bus *bus, bool data, unsigned int len)
{
	return ssd131x_adapter_write(to_adapter(bus),
				     data ? SSD131X_I2C_DATA : SSD131X_I2C_COMMANDS, len);
}

static int ssd131x_i2c_write_led(struct ssd131x_bus *bus, const u8 *commands, unsigned int count,
				 unsigned int len)
{
	unsigned int i;

	memmove(bus->payload + 2 * count, bus->payload, len);
	for (i = 0; i < count; i++) {
		bus->payload[2 * i] = commands[i];
		bus->payload[2 * i + 1] = i + 1 < count ? SSD131X_I2C_ONE_COMMAND :
							  SSD131X_I2C_DATA;
	}

	return ssd131x_adapter_write(to_adapter(bus), SSD131X_I2C_ONE_COMMAND, 2 * count + len);
}

static int ssd131x_i2c_read_status(struct ssd131x_bus *bus)
{
	return ssd131x_adapter_read(to_adapter(bus));
}

static int ssd131x_i2c_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct ssd131x_adapter *adapter;
	struct ssd131x_bus *bus;
	int ret;

	if (device_property_present(dev, "dc-gpios"))
		return dev_err_probe(dev, -EINVAL, "dc-gpios is allowed only on SPI\n");

	adapter = devm_kzalloc(dev, sizeof(*adapter), GFP_KERNEL);
	if (!adapter)
		return -ENOMEM;

	bus = &adapter->bus;
	bus->dev = dev;
	bus->write = ssd131x_i2c_write;
	bus->write_led = ssd131x_i2c_write_led;
	bus->connector_type = DRM_MODE_CONNECTOR_Unknown;

	/* Adapters' claims of protocol mangling are wrong both ways, so only a trial can tell. */
	adapter->no_ack = device_property_present(dev, "solomon,no-ack");
	if (adapter->no_ack)
		bus->if_silent = "solomon,no-ack needs an adapter that heeds I2C_M_IGNORE_NAK";
	else if (i2c_check_functionality(client->adapter, I2C_FUNC_SMBUS_BYTE))
		bus->read_status = ssd131x_i2c_read_status;

	ret = ssd131x_adapter_init(adapter, READ_ONCE(max_message));
	if (ret)
		return ret;

	return ssd131x_probe(bus, i2c_get_match_data(client));
}

static void ssd131x_i2c_shutdown(struct i2c_client *client)
{
	ssd131x_shutdown(&client->dev);
}

static const struct i2c_device_id ssd131x_i2c_ids[] = {
#define SSD131X_CHIP(index, id, ...) \
	{ .name = id, .driver_data = (kernel_ulong_t)&ssd131x_chips[index] },
#include "core/chips.def"
	{ }
};
MODULE_DEVICE_TABLE(i2c, ssd131x_i2c_ids);

static const struct of_device_id ssd131x_i2c_of_ids[] = {
#define SSD131X_CHIP(index, id, vendor, ...) \
	{ .compatible = vendor "," id, .data = &ssd131x_chips[index] },
#include "core/chips.def"
	{ }
};
MODULE_DEVICE_TABLE(of, ssd131x_i2c_of_ids);

static struct i2c_driver ssd131x_i2c_driver = {
	.driver = {
		.name = "ssd131x-i2c",
		.of_match_table = ssd131x_i2c_of_ids,
		.pm = pm_sleep_ptr(&ssd131x_pm_ops),
		.dev_groups = ssd131x_groups,
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.id_table = ssd131x_i2c_ids,
	SSD131X_I2C_PROBE(ssd131x_i2c_probe),
	.shutdown = ssd131x_i2c_shutdown,
};
module_i2c_driver(ssd131x_i2c_driver);

MODULE_DESCRIPTION("Solomon SSD131x and similar OLED displays on I2C");
MODULE_LICENSE("GPL");
