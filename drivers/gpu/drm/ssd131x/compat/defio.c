// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deferred I/O, with its timing taken over. It offers a driver no say in when
 * pages are collected, and no word of fsync() and the last close(), which only
 * flush its work item. So that item gets a function of ours and is kept pending
 * for ever, and its own function is called when we want the pages.
 *
 * No interface promises that this works, so it is tried at every probe.
 */

#include <linux/device.h>
#include <linux/pagemap.h>
#include <linux/vmalloc.h>

#include "defio.h"

static struct ssd131x_defio *to_defio(const struct fb_info *info)
{
	return container_of(info->fbdefio, struct ssd131x_defio, base);
}

static void ssd131x_defio_pages(struct fb_info *info, struct list_head *pages)
{
	to_defio(info)->asked = true;
	to_defio(info)->written = !list_empty(pages);
}

static void ssd131x_defio_work(struct work_struct *work)
{
	struct fb_info *info = container_of(work, struct fb_info, deferred_work.work);

	schedule_delayed_work(&info->deferred_work, MAX_JIFFY_OFFSET);
	to_defio(info)->synced = true;
	to_defio(info)->sync(info->par);
}

int ssd131x_defio_init(struct ssd131x_defio *defio, struct fb_info *info, size_t size)
{
	int ret;

	/* Its tables are sized by the length at this time. */
	info->fix.smem_len = size;
	info->fbdefio = &defio->base;
	defio->size = size;
	defio->base.delay = MAX_JIFFY_OFFSET;
	defio->base.deferred_io = ssd131x_defio_pages;

	ret = fb_deferred_io_init(info);
	if (ret)
		return ret;

	defio->protect_pages = info->deferred_work.work.func;
	INIT_DELAYED_WORK(&info->deferred_work, ssd131x_defio_work);
	schedule_delayed_work(&info->deferred_work, MAX_JIFFY_OFFSET);

	return 0;
}

/* @scratch is a file that nobody else has, and stands in for an open framebuffer. */
int ssd131x_defio_check(struct fb_info *info, struct file *scratch)
{
	struct ssd131x_defio *defio = to_defio(info);

	if (defio->protect_pages)
		defio->protect_pages(&info->deferred_work.work);

	/* Before 6.1.75, fsync() starts the work and does not wait for it. */
	scratch->private_data = info;
	fb_deferred_io_fsync(scratch, 0, 0, 0);
	scratch->private_data = NULL;
	flush_work(&info->deferred_work.work);

	if (!defio->asked || !defio->synced)
		return dev_err_probe(info->device, -EOPNOTSUPP,
				     "this kernel's deferred I/O has changed; compat/defio.c needs porting\n");

	return 0;
}

void ssd131x_defio_fini(struct fb_info *info)
{
	size_t offset, size = to_defio(info)->size;

	cancel_delayed_work_sync(&info->deferred_work);
	fb_deferred_io_cleanup(info);

	/* Older kernels miss the pages that were only read, or lie past a shrunk smem_len. */
	for (offset = 0; offset < size; offset += PAGE_SIZE)
		vmalloc_to_page(info->screen_buffer + offset)->mapping = NULL;
}

static vm_fault_t ssd131x_defio_mkwrite(struct vm_fault *vmf)
{
	struct fb_info *info = vmf->vma->vm_file->private_data;
	struct ssd131x_defio *defio = to_defio(info);
	vm_fault_t ret;

	mutex_lock(defio->lock);
	ret = defio->mkwrite(vmf);
	mutex_unlock(defio->lock);

	defio->touched(info->par);
	return ret;
}

/* The core serialises the calls for one framebuffer. */
int ssd131x_defio_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ssd131x_defio *defio = to_defio(info);
	int ret = fb_deferred_io_mmap(info, vma);

	if (ret || WARN_ON_ONCE(!vma->vm_ops->page_mkwrite))
		return ret;

	if (!defio->mkwrite) {
		defio->vm_ops = *vma->vm_ops;
		defio->vm_ops.page_mkwrite = ssd131x_defio_mkwrite;
		WRITE_ONCE(defio->mkwrite, vma->vm_ops->page_mkwrite);
	}

	vma->vm_ops = &defio->vm_ops;
	return 0;
}

/* Tell whether any page was written since the last call, and watch for more. */
bool ssd131x_defio_collect(struct fb_info *info)
{
	struct ssd131x_defio *defio = to_defio(info);
	size_t offset;

	lockdep_assert_held(defio->lock);
	if (!READ_ONCE(defio->mkwrite))
		return false;

	/*
	 * A fault keeps its page locked until it is writable. Deferred I/O does not
	 * wait for that, and a page that it protected too early would never fault again.
	 */
	for (offset = 0; offset < defio->size; offset += PAGE_SIZE)
		folio_wait_locked(page_folio(vmalloc_to_page(info->screen_buffer + offset)));

	defio->written = false;
	defio->protect_pages(&info->deferred_work.work);

	return defio->written;
}
