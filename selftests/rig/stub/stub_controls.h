/* SPDX-License-Identifier: GPL-2.0-only */
/* The values that the stub and its users share. */
#ifndef STUB_CONTROLS_H
#define STUB_CONTROLS_H

#define STUB_MAX_BOARDS	4

/* The offsets of a board's GPIO lines */
enum stub_line { STUB_LINE_RES, STUB_LINE_DC, STUB_LINES };

/* For "fault_kind" */
enum stub_fault {
	STUB_FAULT_REFUSE,	/* nothing gets through: ENXIO on I2C, EIO on SPI */
	STUB_FAULT_TIMEOUT,	/* "fault_bytes" do, and after "timeout_ms" comes ETIMEDOUT */
	STUB_FAULT_CUT,		/* "fault_bytes" do: EREMOTEIO on I2C, EIO on SPI */
	STUB_FAULT_KINDS
};

/* For "fault_count" */
#define STUB_FOREVER	0xffffffffU

/* For "keys" and "keyboard": added to a key's code */
#define STUB_KEY_DOWN	0x10000

#endif /* STUB_CONTROLS_H */
