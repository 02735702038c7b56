// SPDX-License-Identifier: GPL-2.0-only
/*
 * Noticing what programs draw through mmap(). Each snapshot unmaps the memory, so
 * that the next store faults and asks for another.
 */

#include <linux/pagemap.h>
#include <linux/vmalloc.h>

#include "../compat/mm.h"
#include "fbdev.h"

/* All of the memory can be reached, so a mapping outlasts a change to a smaller layout. */
static vm_fault_t ssd131x_mmap_fault(struct vm_fault *vmf)
{
	struct ssd131x_fbdev *fbdev = vmf->vma->vm_private_data;

	if (vmf->pgoff >= fbdev->size >> PAGE_SHIFT)
		return VM_FAULT_SIGBUS;

	vmf->page = vmalloc_to_page(fbdev->info->screen_buffer + (vmf->pgoff << PAGE_SHIFT));
	get_page(vmf->page);

	return 0;
}

static vm_fault_t ssd131x_mmap_mkwrite(struct vm_fault *vmf)
{
	struct address_space *mapping = vmf->vma->vm_file->f_mapping;
	struct ssd131x_fbdev *fbdev = vmf->vma->vm_private_data;

	mutex_lock(&fbdev->view_lock);
	/* Each node of the device, such as a container's, has an address space of its own. */
	if (fbdev->writable != mapping)
		ssd131x_flush_unmap(fbdev);
	fbdev->writable = mapping;
	lock_page(vmf->page);

	WRITE_ONCE(fbdev->drawn, true);
	ssd131x_flush_uncover(fbdev);
	mutex_unlock(&fbdev->view_lock);

	return VM_FAULT_LOCKED;
}

/* The address space may end with this mapping's file. */
static void ssd131x_mmap_close(struct vm_area_struct *vma)
{
	struct ssd131x_fbdev *fbdev = vma->vm_private_data;

	mutex_lock(&fbdev->view_lock);
	if (fbdev->writable == vma->vm_file->f_mapping)
		ssd131x_flush_unmap(fbdev);
	mutex_unlock(&fbdev->view_lock);
}

static const struct vm_operations_struct ssd131x_vm_ops = {
	.fault = ssd131x_mmap_fault,
	.page_mkwrite = ssd131x_mmap_mkwrite,
	.close = ssd131x_mmap_close,
};

/* The mapping's file keeps the framebuffer, also after unbind. */
int ssd131x_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	vm_flags_set(vma, VM_MIXEDMAP | VM_DONTEXPAND | VM_DONTDUMP);
	vma->vm_ops = &ssd131x_vm_ops;
	vma->vm_private_data = info->par;

	return 0;
}
