// SPDX-License-Identifier: GPL-2.0-only
/*
 * Our buffers are cached, for programs that draw with the CPU. But a GPU writes
 * past the cache, and nothing brings the two into step. So a buffer that is
 * exported before anything has mapped it, as a GPU's is, becomes write-combined.
 * One that is mapped already stays cached, as its mappings must agree.
 */

#include <linux/dma-resv.h>
#include <linux/slab.h>

#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_prime.h>

#include "ssd131x_device.h"

static struct dma_buf *ssd131x_gem_export(struct drm_gem_object *obj, int flags)
{
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(obj);
	struct sg_table *sgt;

	dma_resv_lock(obj->resv, NULL);
	if (!shmem->pages)
		shmem->map_wc = true;
	dma_resv_unlock(obj->resv);

	/* Mapping the pages for DMA cleans the cache lines that their zeroing left. */
	if (shmem->map_wc) {
		sgt = drm_gem_shmem_get_pages_sgt(shmem);
		if (IS_ERR(sgt))
			return ERR_CAST(sgt);
	}

	return drm_gem_prime_export(obj, flags);
}

static const struct drm_gem_object_funcs ssd131x_gem_funcs = {
	.free = drm_gem_shmem_object_free,
	.print_info = drm_gem_shmem_object_print_info,
	.export = ssd131x_gem_export,
	.pin = drm_gem_shmem_object_pin,
	.unpin = drm_gem_shmem_object_unpin,
	.get_sg_table = drm_gem_shmem_object_get_sg_table,
	.vmap = drm_gem_shmem_object_vmap,
	.vunmap = drm_gem_shmem_object_vunmap,
	.mmap = drm_gem_shmem_object_mmap,
	.vm_ops = &drm_gem_shmem_vm_ops,
};

struct drm_gem_object *ssd131x_gem_create_object(struct drm_device *drm, size_t size)
{
	struct drm_gem_shmem_object *shmem = kzalloc(sizeof(*shmem), GFP_KERNEL);

	if (!shmem)
		return ERR_PTR(-ENOMEM);

	shmem->base.funcs = &ssd131x_gem_funcs;
	return &shmem->base;
}
