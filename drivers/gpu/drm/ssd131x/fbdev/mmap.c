// SPDX-License-Identifier: GPL-2.0-only
/*
 * Mappings of the framebuffer. Deferred I/O does all the work, but cannot start
 * an update, since its own work item is always pending; see flush.c.
 */

#include <linux/pagemap.h>

#include "fbdev.h"

static struct ssd131x_fbdev *ssd131x_fbdev_of(const struct vm_area_struct *vma)
{
	const struct fb_info *info = vma->vm_file->private_data;

	return info->par;
}

static void ssd131x_fbdev_vm_open(struct vm_area_struct *vma)
{
	if (ssd131x_fbdev_of(vma)->defio_vm_ops->open)
		ssd131x_fbdev_of(vma)->defio_vm_ops->open(vma);
}

static void ssd131x_fbdev_vm_close(struct vm_area_struct *vma)
{
	if (ssd131x_fbdev_of(vma)->defio_vm_ops->close)
		ssd131x_fbdev_of(vma)->defio_vm_ops->close(vma);
}

static vm_fault_t ssd131x_fbdev_fault(struct vm_fault *vmf)
{
	return ssd131x_fbdev_of(vmf->vma)->defio_vm_ops->fault(vmf);
}

static vm_fault_t ssd131x_fbdev_mkwrite(struct vm_fault *vmf)
{
	struct ssd131x_fbdev *fbdev = ssd131x_fbdev_of(vmf->vma);
	vm_fault_t ret;

	mutex_lock(&fbdev->view_lock);
	ret = fbdev->defio_vm_ops->page_mkwrite(vmf);
	mutex_unlock(&fbdev->view_lock);

	ssd131x_flush_soon(fbdev);
	return ret;
}

static const struct vm_operations_struct ssd131x_fbdev_vm_ops = {
	.open = ssd131x_fbdev_vm_open,
	.close = ssd131x_fbdev_vm_close,
	.fault = ssd131x_fbdev_fault,
	.page_mkwrite = ssd131x_fbdev_mkwrite,
};

int ssd131x_fbdev_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ssd131x_fbdev *fbdev = info->par;
	int ret;

	ret = fb_deferred_io_mmap(info, vma);
	if (ret)
		return ret;

	WRITE_ONCE(fbdev->defio_vm_ops, vma->vm_ops);
	vma->vm_ops = &ssd131x_fbdev_vm_ops;
	return 0;
}

void ssd131x_fbdev_protect(struct ssd131x_fbdev *fbdev)
{
	void *memory = fbdev->info->screen_buffer;
	size_t offset;

	if (!READ_ONCE(fbdev->defio_vm_ops))
		return;

	/*
	 * A fault keeps its page locked until it is writable. Deferred I/O does not
	 * wait for that, and a page that it protected too early would never fault again.
	 */
	for (offset = 0; offset < fbdev->size; offset += PAGE_SIZE)
		folio_wait_locked(page_folio(vmalloc_to_page(memory + offset)));

	fbdev->protect_pages(&fbdev->info->deferred_work.work);
}
