// SPDX-License-Identifier: GPL-2.0-only
/*
 * The console's drawing. With one bit a pixel most pairs of colours would look
 * the same, so this draws in black and white only. A light background makes lit
 * paper, for text and cleared areas alike, and any other colour on it is the
 * opposite.
 */

#include <linux/bitops.h>
#include <linux/console.h>

#include <drm/drm_drv.h>

#include "../compat/fbcon.h"
#include "fbdev.h"

/* Green, brown and cyan reach this. Red, blue and magenta, which carry white text, do not. */
#define SSD131X_LIGHT_LUMA	96

bool ssd131x_fbcon_allowed(const struct ssd131x *ssd)
{
	return READ_ONCE(ssd->fbdev->console_allowed);
}

void ssd131x_fbcon_switch(struct ssd131x_fbdev *fbdev, bool allow)
{
	console_lock();
	WRITE_ONCE(fbdev->console_allowed, allow);
	ssd131x_fbcon_mark(&fbdev->info->var);
	/*
	 * The console repaints a device that resumes, also one that never stopped.
	 * It lets go of ours after the unplugging, and under its lock.
	 */
	if (allow && !drm_dev_is_unplugged(&fbdev->ssd->drm))
		fb_set_suspend(fbdev->info, 0);
	console_unlock();

	ssd131x_flush_soon(fbdev);
}

int ssd131x_fbcon_setcolreg(unsigned int index, unsigned int red, unsigned int green,
			    unsigned int blue, unsigned int alpha, struct fb_info *info)
{
	struct ssd131x_fbdev *fbdev = info->par;

	if (index < SSD131X_FBDEV_COLORS)
		fbdev->lumas[index] = (77 * red + 150 * green + 29 * blue) >> 16;

	return 0;
}

static bool ssd131x_fbcon_paper(const struct fb_info *info, u32 background, u32 text)
{
	const struct ssd131x_fbdev *fbdev = info->par;
	u8 luma = fbdev->lumas[background % SSD131X_FBDEV_COLORS];

	/* The console knows that it has only two colours at this depth. */
	if (info->var.bits_per_pixel == 1)
		return background;

	/* Black text on any colour is meant as a highlight. */
	return luma >= SSD131X_LIGHT_LUMA || (luma && !fbdev->lumas[text % SSD131X_FBDEV_COLORS]);
}

/*
 * The kernel's drawing helpers need rows of whole words, which a panel's need
 * not be. This clips too: the console does not expect a screen smaller than its
 * font.
 */
static void ssd131x_fbcon_plot(struct fb_info *info, u32 x, u32 y, bool lit)
{
	void *row;

	if (x >= info->var.xres_virtual || y >= info->var.yres_virtual)
		return;

	row = info->screen_buffer + y * info->fix.line_length;
	if (info->var.bits_per_pixel == 32)
		((u32 *)row)[x] = lit ? 0xffffff : 0;
	else if (info->var.bits_per_pixel == 16)
		((u16 *)row)[x] = lit ? 0xffff : 0;
	else if (lit)
		((u8 *)row)[x / 8] |= BIT(x % 8);
	else
		((u8 *)row)[x / 8] &= ~BIT(x % 8);
}

void ssd131x_fbcon_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	bool paper = ssd131x_fbcon_paper(info, rect->color, rect->color);
	struct ssd131x_fbdev *fbdev = info->par;
	u32 x, y;

	if (!fbdev->console_allowed)
		return;

	for (y = 0; y < min(rect->height, info->var.yres_virtual); y++)
		for (x = 0; x < min(rect->width, info->var.xres_virtual); x++)
			ssd131x_fbcon_plot(info, rect->dx + x, rect->dy + y, paper);

	ssd131x_flush_console(fbdev, rect->dy, rect->height, true);
}

/* Glyphs have a bit a pixel, and become ink on paper. A logo has a byte a pixel. */
void ssd131x_fbcon_imageblit(struct fb_info *info, const struct fb_image *image)
{
	bool paper = ssd131x_fbcon_paper(info, image->bg_color, image->fg_color);
	bool ink = paper ^ (image->fg_color != image->bg_color);
	const u32 *palette = info->pseudo_palette;
	struct ssd131x_fbdev *fbdev = info->par;
	const u8 *data = image->data;
	u32 x, y;
	bool lit;

	if (!fbdev->console_allowed)
		return;

	for (y = 0; y < image->height; y++) {
		for (x = 0; x < image->width; x++) {
			if (image->depth == 1)
				lit = data[x / 8] & 0x80 >> x % 8 ? ink : paper;
			else
				lit = info->var.bits_per_pixel == 1 ? data[x] : palette[data[x]];
			ssd131x_fbcon_plot(info, image->dx + x, image->dy + y, lit);
		}
		data += image->depth == 1 ? DIV_ROUND_UP(image->width, 8) : image->width;
	}

	ssd131x_flush_console(fbdev, image->dy, image->height, false);
}
