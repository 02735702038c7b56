// SPDX-License-Identifier: GPL-2.0-only
/*
 * A label and a slider in LVGL 9, which must have been built with LV_USE_LINUX_FBDEV
 * and LV_USE_THEME_MONO set to 1. Here $LVGL holds lvgl/, lv_conf.h and liblvgl.a.
 *
 *	cc -o slider lvgl.c -I"$LVGL" "$LVGL/liblvgl.a"
 *	./slider /dev/ssd131x/1-003c
 */
#include <err.h>
#include <unistd.h>

#include "lvgl/lvgl.h"

int main(int argc, char **argv)
{
	lv_obj_t *label, *slider;
	lv_display_t *display;

	if (argc != 2)
		errx(2, "usage: slider FRAMEBUFFER");
	if (access(argv[1], R_OK | W_OK))
		err(1, "%s", argv[1]);

	lv_init();
	display = lv_linux_fbdev_create();
	lv_linux_fbdev_set_file(display, argv[1]);

	/*
	 * The default theme tells parts apart by colour, on white. This one draws outlines,
	 * and "true" puts them on black. It reaches only the widgets that are created
	 * later, so the screen that exists already needs the second call.
	 */
	lv_display_set_theme(display, lv_theme_mono_init(display, true, LV_FONT_DEFAULT));
	lv_theme_apply(lv_screen_active());

	label = lv_label_create(lv_screen_active());
	lv_label_set_text(label, "Volume");
	lv_obj_align(label, LV_ALIGN_CENTER, 0, -20);

	slider = lv_slider_create(lv_screen_active());
	lv_obj_set_size(slider, 100, 10);
	lv_obj_center(slider);
	lv_slider_set_value(slider, 60, LV_ANIM_OFF);

	for (;;)
		usleep(1000 * LV_MIN(lv_timer_handler(), LV_DEF_REFR_PERIOD));
}
