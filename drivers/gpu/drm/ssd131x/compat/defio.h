/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_COMPAT_DEFIO_H
#define SSD131X_COMPAT_DEFIO_H

#include <linux/fb.h>
#include <linux/mm.h>

struct ssd131x_fbdev;

/* Watches a framebuffer's memory. Its user fills in the first three members. */
struct ssd131x_defio {
	void (*touched)(struct ssd131x_fbdev *par);	/* a program begins to write to a page */
	void (*sync)(struct ssd131x_fbdev *par);	/* fsync() or the last close() waits */
	struct mutex *lock;				/* keeps such writes from beginning */

	struct fb_deferred_io base;
	size_t size;
	work_func_t protect_pages;
	struct vm_operations_struct vm_ops;
	vm_fault_t (*mkwrite)(struct vm_fault *vmf);
	bool asked;
	bool written;
	bool synced;
};

int ssd131x_defio_init(struct ssd131x_defio *defio, struct fb_info *info, size_t size);
int ssd131x_defio_check(struct fb_info *info, struct file *scratch);
void ssd131x_defio_fini(struct fb_info *info);
int ssd131x_defio_mmap(struct fb_info *info, struct vm_area_struct *vma);
bool ssd131x_defio_collect(struct fb_info *info);

#endif
