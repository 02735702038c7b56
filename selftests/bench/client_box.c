// SPDX-License-Identifier: GPL-2.0-only
/*
 * A program with no driver, which sends the bounding box of the changed bytes
 * through i2c-dev or spidev. It draws in the chip's layout, so it converts nothing.
 */

#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <sys/param.h>

#include "bench.h"

static uint8_t drawn[PICTURE_MAX / 8][PICTURE_MAX], shown[PICTURE_MAX / 8][PICTURE_MAX];
/* I2C's control byte, and the payload. */
static uint8_t message[1 + sizeof(drawn)];
static unsigned int max_payload;
static int bus, dc;

static void box_write(bool data, size_t length)
{
	struct gpio_v2_line_values values = { .bits = data, .mask = 1 };
	bool spi = dc >= 0;

	if (spi)
		expect_ok(ioctl(dc, GPIO_V2_LINE_SET_VALUES_IOCTL, &values));

	/* Each control byte takes the place of a byte that has been sent. */
	for (size_t sent = 0; sent < length; sent += max_payload) {
		message[sent] = data ? 0x40 : 0x00;
		expect_ok(write(bus, message + sent + spi, MIN(length - sent, max_payload) + !spi));
	}
}

static void box_commands(const uint8_t *commands, size_t length)
{
	memcpy(message + 1, commands, length);
	box_write(false, length);
}

static void open_spi(unsigned int board)
{
	struct gpio_v2_line_request request = {
		.offsets = { STUB_LINE_DC },
		.num_lines = 1,
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
	};
	const char *dir = strf("/sys/devices/platform/virtual-board-%u", board);
	const char *gpio = path_find(strf("%s/gpiochip*", dir));
	int chip;

	expect(gpio, "board %u has no GPIO controller", board);
	chip = file_open(strf("/dev%s", strrchr(gpio, '/')), O_RDWR);
	expect_ok(ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request));
	close(chip);
	dc = request.fd;

	module_load("spidev");
	node_plug(board, "spi", "spidev@0",
		  "compatible = \"rohm,dh2228fv\"; spi-max-frequency = <8000000>;");
	wait_for_probes();
	bus = file_open(strf("/dev/spidev%u.0", board_get(board, "spi_bus")), O_RDWR);
}

static void open_i2c(unsigned int board)
{
	module_load("i2c-dev");
	bus = file_open(strf("/dev/i2c-%u", board_get(board, "i2c_bus")), O_RDWR);
	expect_ok(ioctl(bus, I2C_SLAVE, 0x3c));
	dc = -1;
}

static void box_open(const struct play *play)
{
	const struct model_module *module = model_module(play->panel->model);
	const uint8_t init[] = {
		0x20, 0x00, 0xa0 | module->seg_remap, 0xc0 | module->com_reverse << 3,
		0xa8, module->height - 1, 0x8d, 0x14, 0xaf,
	};

	max_payload = (play->setup->max_message ?: sizeof(message)) - 1;
	if (play->setup->bus == MODEL_I2C)
		open_i2c(play->panel->board);
	else
		open_spi(play->panel->board);
	box_commands(init, sizeof(init));
}

static void box_prepare(const struct play *play, unsigned int frame)
{
	for (unsigned int page = 0; page < play->panel->height / 8; page++) {
		for (unsigned int x = 0; x < play->panel->width; x++) {
			drawn[page][x] = page_byte(&play->frames[frame], x, 8 * page);
			if (!frame)
				shown[page][x] = ~drawn[page][x];
		}
	}
}

static void box_send(const struct play *play, unsigned int frame)
{
	unsigned int offset = model_module(play->panel->model)->col_offset;
	unsigned int left = PICTURE_MAX, right = 0, top = PICTURE_MAX, bottom = 0;
	size_t length = 0;

	for (unsigned int page = 0; page < play->panel->height / 8; page++) {
		for (unsigned int x = 0; x < play->panel->width; x++) {
			if (drawn[page][x] == shown[page][x])
				continue;
			left = x < left ? x : left;
			right = x > right ? x : right;
			top = page < top ? page : top;
			bottom = page;
		}
	}
	if (left > right)
		return;

	box_commands((uint8_t[]){ 0x21, offset + left, offset + right, 0x22, top, bottom }, 6);
	for (unsigned int page = top; page <= bottom; page++, length += right - left + 1)
		memcpy(message + 1 + length, &drawn[page][left], right - left + 1);
	box_write(true, length);
	memcpy(shown, drawn, sizeof(shown));
}

static void box_close(void)
{
	close(bus);
	if (dc >= 0)
		close(dc);
}

const struct client box_client = { box_open, box_prepare, box_send, .close = box_close };
