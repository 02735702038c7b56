// SPDX-License-Identifier: GPL-2.0-only
/*
 * SSD131x panels on SPI. D/C# tells commands from data: on a line of its own
 * with four wires, and as the first of nine bits in each word with three.
 */

#include <linux/gpio/consumer.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include <drm/drm_mode.h>

#include "ssd131x_drv.h"

#define SSD131X_SPI_DATA_BIT	BIT(8)

/* An assumption, for the D/C# line, the SPI core, the chip select and the controller. */
#define SSD131X_SPI_TRANSFER_NS	(20 * NSEC_PER_USEC)

/* For the costs, if neither the device nor its controller states a clock. */
#define SSD131X_SPI_USUAL_HZ	10000000

/*
 * Until February 2025 a Raspberry Pi 5's kernel could end a transfer while its last word
 * was still going out. The chip select and D/C# must outlast that word.
 */
#define SSD131X_SPI_LINGER_CLOCKS	10

/* Eight words of nine bits fill nine bytes. */
#define SSD131X_PACKED_WORDS	8
#define SSD131X_PACKED_BYTES	9

static unsigned int max_message;
module_param(max_message, uint, 0644);
MODULE_PARM_DESC(max_message,
		 "Most bytes in a transfer; read at probe (default: 0, the controller's limit)");

struct ssd131x_spi;

/*
 * One way to put D/C# on the wires. encode() turns the payload into the bytes of a
 * transfer, and returns how many, or an error.
 */
struct ssd131x_spi_framing {
	int (*encode)(struct ssd131x_spi *spi, bool data, unsigned int len);
	u8 bits_per_word;
	unsigned int group_words;	/* payload bytes in the smallest transfer */
	unsigned int group_bytes;	/* the length of that transfer */
};

/* The payload lies at the buffer's end, so that encoding never overwrites an unread byte. */
struct ssd131x_spi {
	struct ssd131x_bus bus;
	const struct ssd131x_spi_framing *framing;
	struct gpio_desc *dc;
	void *buffer;
};

/*
 * RPi.GPIO can leave a claimed pin an input, so this sets the direction too. That is
 * also the one way in which every kernel reports a failure, as of a GPIO expander.
 */
static int ssd131x_spi_encode_dc(struct ssd131x_spi *spi, bool data, unsigned int len)
{
	return gpiod_direction_output(spi->dc, data) ?: len;
}

static int ssd131x_spi_encode_words(struct ssd131x_spi *spi, bool data, unsigned int len)
{
	u16 dc = data ? SSD131X_SPI_DATA_BIT : 0;
	u16 *words = spi->buffer;
	unsigned int i;

	for (i = 0; i < len; i++)
		words[i] = dc | spi->bus.payload[i];

	return len * sizeof(*words);
}

/* The datasheets do not say what becomes of part of a word, so only whole groups go out. */
static int ssd131x_spi_encode_packed(struct ssd131x_spi *spi, bool data, unsigned int len)
{
	u16 dc = data ? SSD131X_SPI_DATA_BIT : 0;
	unsigned int i, bits = 0, count = 0;
	u8 *bytes = spi->buffer;
	u32 pending = 0;

	for (i = 0; i < round_up(len, SSD131X_PACKED_WORDS); i++) {
		pending = pending << 9 | (i < len ? dc | spi->bus.payload[i] : SSD131X_NOP);
		for (bits += 9; bits >= 8; bits -= 8)
			bytes[count++] = pending >> (bits - 8);
	}

	return count;
}

static const struct ssd131x_spi_framing ssd131x_spi_4wire = {
	.encode = ssd131x_spi_encode_dc,
	.bits_per_word = 8,
	.group_words = 1,
	.group_bytes = 1,
};

static const struct ssd131x_spi_framing ssd131x_spi_3wire = {
	.encode = ssd131x_spi_encode_words,
	.bits_per_word = 9,
	.group_words = 1,
	.group_bytes = sizeof(u16),
};

static const struct ssd131x_spi_framing ssd131x_spi_3wire_packed = {
	.encode = ssd131x_spi_encode_packed,
	.bits_per_word = 8,
	.group_words = SSD131X_PACKED_WORDS,
	.group_bytes = SSD131X_PACKED_BYTES,
};

static int ssd131x_spi_write(struct ssd131x_bus *bus, bool data, unsigned int len)
{
	struct ssd131x_spi *spi = container_of(bus, struct ssd131x_spi, bus);
	int bytes = spi->framing->encode(spi, data, len);
	struct spi_transfer transfer = {
		.tx_buf = spi->buffer,
		.len = bytes,
		.bits_per_word = spi->framing->bits_per_word,
		.delay = { SSD131X_SPI_LINGER_CLOCKS, SPI_DELAY_UNIT_SCK },
	};

	if (bytes < 0)
		return bytes;

	return spi_sync_transfer(to_spi_device(bus->dev), &transfer, 1);
}

static int ssd131x_spi_alloc_buffer(struct ssd131x_spi *spi, struct spi_device *device)
{
	const struct ssd131x_spi_framing *framing = spi->framing;
	size_t least = SSD131X_MIN_PAYLOAD / framing->group_words * framing->group_bytes;
	size_t size = SSD131X_MAX_PAYLOAD / framing->group_words * framing->group_bytes;
	size_t asked = READ_ONCE(max_message) ?: size;
	size_t limit = spi_max_transfer_size(device);
	struct device *dev = &device->dev;
	unsigned int groups;

	if (asked < least)
		return dev_err_probe(dev, -EINVAL, "max_message is %zu; a command needs %zu\n",
				     asked, least);
	if (limit < least)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the controller's max_transfer_size is %zu; a command needs %zu\n",
				     limit, least);

	groups = min3(size, asked, limit) / framing->group_bytes;
	size = groups * framing->group_bytes;

	/* An allocation of its own shares no cache line, and so is safe for DMA. */
	spi->buffer = devm_kmalloc(dev, size, GFP_KERNEL);
	if (!spi->buffer)
		return -ENOMEM;

	spi->bus.costs.max_bytes = groups * framing->group_words;
	spi->bus.payload = spi->buffer + size - spi->bus.costs.max_bytes;
	return 0;
}

static void ssd131x_spi_set_costs(struct ssd131x_spi *spi, u32 hz)
{
	unsigned int mean_padding = spi->framing->group_words / 2;
	struct ssd131x_costs *costs = &spi->bus.costs;

	costs->byte_ns = DIV_ROUND_UP_ULL((spi->dc ? 8ULL : 9ULL) * NSEC_PER_SEC, hz);
	costs->message_ns = SSD131X_SPI_TRANSFER_NS + mean_padding * costs->byte_ns;
}

/* Some kernels lack spi_get_device_match_data(), and in others it oopses if nothing matched. */
static const struct ssd131x_chip *ssd131x_spi_chip(struct spi_device *device)
{
	const struct spi_device_id *id = spi_get_device_id(device);

	return id ? (const void *)id->driver_data : device_get_match_data(&device->dev);
}

static int ssd131x_spi_probe(struct spi_device *device)
{
	struct device *dev = &device->dev;
	struct ssd131x_spi *spi;
	int ret;

	if (!strcmp(device->modalias, "spi-ch341a"))
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the CH341's SPI driver cuts transfers short, sends bits in the wrong order and has no line for D/C#\n");

	if (device_property_present(dev, "solomon,no-ack"))
		return dev_err_probe(dev, -EINVAL, "solomon,no-ack is allowed only on I2C\n");

	spi = devm_kzalloc(dev, sizeof(*spi), GFP_KERNEL);
	if (!spi)
		return -ENOMEM;

	spi->dc = devm_gpiod_get_optional(dev, "dc", GPIOD_OUT_LOW);
	if (IS_ERR(spi->dc))
		return dev_err_probe(dev, PTR_ERR(spi->dc), "cannot get dc-gpios\n");

	if (spi->dc)
		spi->framing = &ssd131x_spi_4wire;
	else if (spi_is_bpw_supported(device, 9))
		spi->framing = &ssd131x_spi_3wire;
	else
		spi->framing = &ssd131x_spi_3wire_packed;

	ret = ssd131x_spi_alloc_buffer(spi, device);
	if (ret)
		return ret;

	spi->bus.dev = dev;
	spi->bus.write = ssd131x_spi_write;
	spi->bus.connector_type = DRM_MODE_CONNECTOR_SPI;
	spi->bus.spi_hz = device->max_speed_hz;
	spi->bus.spi_lacks_dc = !spi->dc;
	ssd131x_spi_set_costs(spi, device->max_speed_hz ?: SSD131X_SPI_USUAL_HZ);

	return ssd131x_probe(&spi->bus, ssd131x_spi_chip(device));
}

static void ssd131x_spi_shutdown(struct spi_device *device)
{
	ssd131x_shutdown(&device->dev);
}

static const struct spi_device_id ssd131x_spi_ids[] = {
#define SSD131X_CHIP(index, id, ...) \
	{ .name = id, .driver_data = (kernel_ulong_t)&ssd131x_chips[index] },
#include "core/chips.def"
	{ }
};
MODULE_DEVICE_TABLE(spi, ssd131x_spi_ids);

static const struct of_device_id ssd131x_spi_of_ids[] = {
#define SSD131X_CHIP(index, id, vendor, ...) \
	{ .compatible = vendor "," id, .data = &ssd131x_chips[index] },
#include "core/chips.def"
	{ }
};
MODULE_DEVICE_TABLE(of, ssd131x_spi_of_ids);

static struct spi_driver ssd131x_spi_driver = {
	.driver = {
		.name = "ssd131x-spi",
		.of_match_table = ssd131x_spi_of_ids,
		.pm = pm_sleep_ptr(&ssd131x_pm_ops),
		.dev_groups = ssd131x_groups,
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
	},
	.id_table = ssd131x_spi_ids,
	.probe = ssd131x_spi_probe,
	.shutdown = ssd131x_spi_shutdown,
};
module_spi_driver(ssd131x_spi_driver);

MODULE_DESCRIPTION("Solomon SSD131x and similar OLED displays on SPI");
MODULE_LICENSE("GPL");
