// SPDX-License-Identifier: GPL-2.0-only

#include <glob.h>

#include "harness.h"
#include "fixture.h"

char *board_path(unsigned int board, const char *file)
{
	static bool found;

	if (!found && !file_exists(STUB_DIR))
		fail("no " STUB_DIR ": mount debugfs and load ssd131x-stub");
	found = true;

	return strf(STUB_DIR "/%u/%s", board, file);
}

void board_set(unsigned int board, const char *control, unsigned int value)
{
	char *path = board_path(board, control);
	char text[12];

	snprintf(text, sizeof(text), "%u", value);
	file_write(path, text);
	free(path);
}

unsigned int board_get(unsigned int board, const char *control)
{
	char *path = board_path(board, control);
	unsigned int value = file_read_number(path);

	free(path);

	return value;
}

void board_mark(unsigned int board, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	file_write(board_path(board, "mark"), vstrf(format, args));
	va_end(args);
}

const struct named_adapter adapters[12] = {
	{ "bcm2835" }, { "designware" }, { "omap" }, { "rk3x" }, { "mv64xxx" }, { "imx" },
	{ "meson" }, { "i2c-gpio" }, { "i801" }, { "cp2112" }, { "mcp2221" }, { "ft260" },
};

void board_adapter(unsigned int board, const char *name)
{
	file_write(board_path(board, "adapter"), name);
}

char *board_log(unsigned int board)
{
	return file_read(board_path(board, "log"));
}

void board_fault(unsigned int board, enum stub_fault kind, unsigned int skip, unsigned int count,
		 unsigned int bytes)
{
	board_set(board, "fault_count", 0);
	board_set(board, "fault_kind", kind);
	board_set(board, "fault_skip", skip);
	board_set(board, "fault_bytes", bytes);
	board_set(board, "fault_count", count);
}

void board_heal(unsigned int board)
{
	board_set(board, "fault_count", 0);
	board_set(board, "fault_permille", 0);
}

/* Only the I2C core can remove what came through new_device. */
static void delete_nodeless_devices(unsigned int board)
{
	unsigned int bus = board_get(board, "i2c_bus");
	glob_t found;

	if (glob(strf("/sys/bus/i2c/devices/%u-00*", bus), 0, NULL, &found))
		return;

	for (size_t i = 0; i < found.gl_pathc; i++)
		if (!file_exists(strf("%s/of_node", found.gl_pathv[i])) &&
		    !file_exists(strf("%s/software_node", found.gl_pathv[i])))
			file_write(strf("/sys/bus/i2c/devices/i2c-%u/delete_device", bus),
				   strf("0x%s", strrchr(found.gl_pathv[i], '-') + 1));
	globfree(&found);
}

void board_reset(unsigned int board)
{
	delete_nodeless_devices(board);
	board_set(board, "reset", 1);
}

void boards_reset(void)
{
	for (unsigned int board = 0; board < STUB_MAX_BOARDS; board++)
		if (board != BOOT_BOARD && file_exists(strf(STUB_DIR "/%u", board)))
			board_reset(board);
}

void boot_panel_light(bool on)
{
	char *power = path_find(strf("/sys/class/backlight/%u-003c/bl_power",
				     board_get(BOOT_BOARD, "i2c_bus")));

	if (power)
		file_write(power, on ? "0" : "4");
}

void wait_for_probes(void)
{
	file_write(STUB_DIR "/settle", "1");
}
