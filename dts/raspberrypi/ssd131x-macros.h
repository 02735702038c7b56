/* SPDX-License-Identifier: (GPL-2.0-only OR MIT) */
#ifndef SSD131X_OVERLAY_MACROS_H
#define SSD131X_OVERLAY_MACROS_H

/* dtc cannot join strings, so the preprocessor builds them. */
#define STR(...) #__VA_ARGS__

/* From <linux/input-event-codes.h>, which a board need not have. */
#define KEY_ESC		1
#define KEY_ENTER	28
#define KEY_F1		59
#define KEY_F2		60
#define KEY_UP		103
#define KEY_LEFT	105
#define KEY_RIGHT	106
#define KEY_DOWN	108

/* GPIO_ACTIVE_HIGH is 0, so each spelling of a flag's value is turned round. */
#define RESET_FLAGS \
	"reset-gpios:8{true=0,on=0,yes=0,y=0,1=0,false=1,off=1,no=1,n=1,0=1}"

#endif
