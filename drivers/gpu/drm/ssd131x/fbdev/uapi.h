/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/* A hold, as programs see it. Documentation/ABI/testing/ssd131x-hold has the rules. */
#ifndef SSD131X_UAPI_H
#define SSD131X_UAPI_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define SSD131X_HOLD_CONSOLE_AS_SET	0
#define SSD131X_HOLD_CONSOLE_BARRED	1
#define SSD131X_HOLD_CONSOLE_INVITED	2	/* until the setting is next written */

#define SSD131X_HOLD_FADE_AS_SET	0
#define SSD131X_HOLD_FADE_OUT		1
#define SSD131X_HOLD_FADE_BLINK		2

struct ssd131x_hold_args {
	__u32 console;		/* SSD131X_HOLD_CONSOLE_* */
	__u32 wake;		/* 1 keeps the picture lit and still */
	__u32 fade;		/* SSD131X_HOLD_FADE_* */
	__u32 fade_frames;	/* for that fade; 0 leaves them as set */
};

struct ssd131x_hold_state {
	struct ssd131x_hold_args args;
	__u32 console_setting;	/* as last written, whatever is held */
	__u32 master_shows;	/* 1 while a KMS program hides the framebuffer */
};

/* On the framebuffer. It returns the file of a new hold, which asks for nothing yet. */
#define SSD131X_IOCTL_HOLD	_IO('F', 0xb0)

/* On a hold */
#define SSD131X_IOCTL_HOLD_SET	_IOW('F', 0xb1, struct ssd131x_hold_args)
#define SSD131X_IOCTL_HOLD_GET	_IOR('F', 0xb2, struct ssd131x_hold_state)

#endif
