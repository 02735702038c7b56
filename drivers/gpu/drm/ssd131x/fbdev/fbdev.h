/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the files of the framebuffer device offer one another. Calls go one way:
 * from fbops, hold, fbcon, fsync, master and mmap to flush, and from there to commit.
 */
#ifndef SSD131X_FBDEV_H
#define SSD131X_FBDEV_H

#include <linux/completion.h>
#include <linux/fb.h>
#include <linux/hrtimer.h>
#include <linux/iosys-map.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <drm/drm_framebuffer.h>

#include "../ssd131x_client.h"

#define SSD131X_FBDEV_COLORS	16
#define SSD131X_FBDEV_DEPTHS	3
#define SSD131X_FBDEV_MONO	2	/* the index of the 1-bit depth */

/* The memory holds this many screens, for programs that flip by panning. */
#define SSD131X_FBDEV_SCREENS	2

/* Only a program, and never the console, sets all of the bits. */
#define SSD131X_ALL_STALE	(~0)

/* A layout of the framebuffer's memory, which copy() turns into a DRM format. */
struct ssd131x_depth {
	unsigned int bpp;
	u32 format;
	void (*copy)(void *to, const void *from, size_t size);
	u32 visual;
	struct fb_bitfield red;
	struct fb_bitfield green;
	struct fb_bitfield blue;
};

enum ssd131x_master {
	SSD131X_NO_MASTER,
	SSD131X_MASTER_IDLE,
	SSD131X_MASTER_SHOWS,	/* it has the glass */
};

/* Under the console's lock. */
struct ssd131x_console_pace {
	bool drew;			/* since its last snapshot, or is about to */
	unsigned int clearings;		/* likewise; a scroll makes one */
	unsigned int waited_us;		/* for it to go on */
	unsigned int updates;		/* since the last quiet spell */
	ktime_t taken_at;
};

struct ssd131x_fsync {
	struct fb_deferred_io defio;
	struct work_struct work;
	struct completion done;
};

/* This lasts as long as the DRM device, which a registered or open framebuffer keeps. */
struct ssd131x_fbdev {
	struct ssd131x *ssd;
	struct fb_info *info;
	size_t size;			/* of the memory, which fits the largest layout */
	struct ssd131x_fsync fsync;
	struct hrtimer timer;		/* starts the work; jiffies would be too coarse */
	struct work_struct work;	/* no program waits for it, so it may lock the console */

	/* Held from a snapshot of the visible screen to the end of its commit. */
	struct mutex update_lock;
	struct iosys_map snapshot[DRM_FORMAT_MAX_PLANES];
	struct drm_framebuffer *fbs[SSD131X_FBDEV_DEPTHS];	/* views of the snapshot */

	/* Keeps these four, and so stores through mappings, still during a snapshot. */
	struct mutex view_lock;
	unsigned int depth;		/* index into ssd131x_depths */
	unsigned int yoffset;
	struct address_space *writable;	/* the only one whose pages may be so, or NULL */
	const void *cover;		/* a hold's 1-bit picture that hides the memory, or NULL */

	/* Guards these two, and comes before all other locks. */
	struct mutex hold_lock;
	struct list_head holds;		/* in the order in which they last asked */
	bool console_setting;

	atomic_t master;		/* an enum ssd131x_master */
	bool committing;		/* the commit under way is ours; under the modeset locks */

	atomic_t stale;			/* a bit for each band of rows that has changed */
	bool drawn;			/* until then the framebuffer does not light the panel */
	bool blanked;			/* by a program */
	bool backlight_off;
	bool woken;			/* by a hold, so that no darkness counts */
	bool console_allowed;		/* changes under hold_lock and the console's lock */
	bool console_blanked;		/* counts only while the console is allowed */
	struct ssd131x_console_pace console;
	u8 lumas[SSD131X_FBDEV_COLORS];		/* of the console's colours */
	u32 palette[SSD131X_FBDEV_COLORS];	/* for the kernel's logo */
};

/* commit.c */
extern const struct ssd131x_depth ssd131x_depths[SSD131X_FBDEV_DEPTHS];
int ssd131x_commit_init(struct ssd131x_fbdev *fbdev);
int ssd131x_commit(struct ssd131x_fbdev *fbdev, struct drm_framebuffer *fb,
		   const struct drm_mode_rect *damage, bool blanked);

/* flush.c */
int ssd131x_flush_init(struct ssd131x_fbdev *fbdev);
void ssd131x_flush(struct ssd131x_fbdev *fbdev);
void ssd131x_flush_now(struct ssd131x_fbdev *fbdev);
void ssd131x_flush_soon(struct ssd131x_fbdev *fbdev);
void ssd131x_flush_unmap(struct ssd131x_fbdev *fbdev);
void ssd131x_flush_uncover(struct ssd131x_fbdev *fbdev);
void ssd131x_flush_console(struct ssd131x_fbdev *fbdev, u32 top, u32 rows, bool cleared);

/* fsync.c */
int ssd131x_fsync_init(struct ssd131x_fbdev *fbdev);

/* mmap.c */
int ssd131x_mmap(struct fb_info *info, struct vm_area_struct *vma);

/* master.c */
void ssd131x_master_reclaim(struct ssd131x_fbdev *fbdev);

/* hold.c */
int ssd131x_hold_create(struct ssd131x_fbdev *fbdev);

/* fbcon.c */
void ssd131x_fbcon_switch(struct ssd131x_fbdev *fbdev, bool allow);
int ssd131x_fbcon_setcolreg(unsigned int index, unsigned int red, unsigned int green,
			    unsigned int blue, unsigned int alpha, struct fb_info *info);
void ssd131x_fbcon_fillrect(struct fb_info *info, const struct fb_fillrect *rect);
void ssd131x_fbcon_imageblit(struct fb_info *info, const struct fb_image *image);

/* fbops.c */
void ssd131x_fbops_init(struct fb_info *info);

#endif
