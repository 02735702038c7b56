/* SPDX-License-Identifier: GPL-2.0-only */
/* The stub's boards. Documentation/dev/virtual-bus.md lists their controls. */
#ifndef BOARD_H
#define BOARD_H

#include "../stub/stub_controls.h"
#include "test.h"

#define STUB_DIR	"/sys/kernel/debug/ssd131x-stub"

/* It has a panel from the start, and is left alone between cases. */
#define BOOT_BOARD	0

char *board_path(unsigned int board, const char *file);
void board_set(unsigned int board, const char *control, unsigned int value);
unsigned int board_get(unsigned int board, const char *control);
void __printf(2, 3) board_mark(unsigned int board, const char *format, ...);

/* For TEST_EACH(): the real I2C adapters that a board can act as. */
struct named_adapter {
	const char *name;
};

extern const struct named_adapter adapters[12];

void board_adapter(unsigned int board, const char *name);

/* The whole log since the board was reset. */
char *board_log(unsigned int board);

/*
 * Lets @skip transfers pass and spoils the next @count, which may be
 * STUB_FOREVER. Of a transfer that is cut, @bytes get through.
 */
void board_fault(unsigned int board, enum stub_fault kind, unsigned int skip, unsigned int count,
		 unsigned int bytes);
/* Ends those faults and the random ones. */
void board_heal(unsigned int board);

/* Removes the devices, empties the log and gives each control its default. */
void board_reset(unsigned int board);

/* Switches the backlight of the boot board's panel, if it has one. */
void boot_panel_light(bool on);

/* Returns once no probe is running. */
void wait_for_probes(void);

#endif /* BOARD_H */
