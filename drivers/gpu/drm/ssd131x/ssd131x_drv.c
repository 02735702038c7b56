// SPDX-License-Identifier: GPL-2.0-only
/* DRM driver for the Solomon SSD131x and similar OLED controllers: a panel's life cycle. */

#include <linux/debugfs.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_file.h>
#include <drm/drm_gem.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>

#include "ssd131x_client.h"
#include "ssd131x_drv.h"

#define DRIVER_DESC "Solomon SSD131x and similar OLED displays"

static int ssd131x_stats_show(struct seq_file *m, void *unused)
{
	struct ssd131x_stats stats = ssd131x_core_stats(m->private);

	seq_printf(m, "updates %llu\nbytes %llu\nbytes_saved %llu\n",
		   stats.updates, stats.bytes, stats.bytes_saved);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(ssd131x_stats);

static void ssd131x_debugfs_init(struct drm_minor *minor)
{
	debugfs_create_file("ssd131x_stats", 0444, minor->debugfs_root,
			    to_ssd131x(minor->dev)->core, &ssd131x_stats_fops);
}

DEFINE_DRM_GEM_FOPS(ssd131x_fops);

static const struct drm_driver ssd131x_drm_driver = {
	DRM_GEM_SHMEM_DRIVER_OPS,
	SSD131X_FBDEV_DRIVER_OPS,
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET,
	.fops = &ssd131x_fops,
	.gem_create_object = ssd131x_gem_create_object,
	.debugfs_init = ssd131x_debugfs_init,
	.name = "ssd131x",
	.desc = DRIVER_DESC,
	.major = 1,
	.minor = 0,
	SSD131X_DRIVER_DATE
};

static const struct drm_mode_config_funcs ssd131x_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = ssd131x_fbdev_atomic_commit,
};

static void ssd131x_stop_action(void *core)
{
	ssd131x_core_stop(core, false);
}

static void ssd131x_unplug_action(void *drm)
{
	drm_dev_unplug(drm);
	ssd131x_fbdev_unregister(to_ssd131x(drm));
	drm_atomic_helper_shutdown(drm);
}

static int ssd131x_register(struct ssd131x *ssd, int connector_type)
{
	struct device *dev = ssd->drm.dev;
	int ret;

	ret = devm_add_action_or_reset(dev, ssd131x_stop_action, ssd->core);
	if (ret)
		return ret;

	ret = ssd131x_kms_init(ssd, connector_type, &ssd131x_mode_config_funcs);
	if (ret)
		return ret;

	ret = ssd131x_fbdev_init(ssd);
	if (ret)
		return ret;

	ret = ssd131x_backlight_init(ssd);
	if (ret)
		return ret;

	/* The device does no DMA, but shared buffers are mapped for it. */
	ret = dma_coerce_mask_and_coherent(dev, DMA_BIT_MASK(64));
	if (ret)
		return ret;

	ret = drm_dev_register(&ssd->drm, 0);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(dev, ssd131x_unplug_action, &ssd->drm);
	if (ret)
		return ret;

	return ssd131x_fbdev_register(ssd);
}

/*
 * Drive a panel until its device is unbound. @bus must last as long. @chip is NULL if
 * no table matched. The device's driver data belongs to this module.
 */
int ssd131x_probe(struct ssd131x_bus *bus, const struct ssd131x_chip *chip)
{
	struct device *dev = bus->dev;
	struct ssd131x *ssd;
	int ret;

	ssd = devm_drm_dev_alloc(dev, &ssd131x_drm_driver, struct ssd131x, drm);
	if (IS_ERR(ssd))
		return PTR_ERR(ssd);

	dev_set_drvdata(dev, ssd);
	ssd->core = ssd131x_core_create(&ssd->drm, bus, chip, &ssd->info);
	if (IS_ERR(ssd->core))
		return PTR_ERR(ssd->core);

	ret = ssd131x_register(ssd, bus->connector_type);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the display\n");

	return 0;
}
EXPORT_SYMBOL_GPL(ssd131x_probe);

/* A halted board may keep its supplies up, and a still picture burns in. */
void ssd131x_shutdown(struct device *dev)
{
	struct ssd131x *ssd = dev_to_ssd131x(dev);
	bool keep_lit = ssd131x_core_get(ssd->core, SSD131X_SET_KEEP_LIT);

	if (keep_lit) {
		ssd131x_fbdev_sync(ssd);
		ssd131x_kms_sync(ssd);
	}

	ssd131x_core_stop(ssd->core, keep_lit);
}
EXPORT_SYMBOL_GPL(ssd131x_shutdown);

/* The modesetting state stays as it is, since the driver has its own copy of the picture. */
static int ssd131x_suspend(struct device *dev)
{
	ssd131x_core_stop(dev_to_ssd131x(dev)->core, false);
	return 0;
}

static int ssd131x_resume(struct device *dev)
{
	ssd131x_core_restart(dev_to_ssd131x(dev)->core);
	return 0;
}

const struct dev_pm_ops ssd131x_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(ssd131x_suspend, ssd131x_resume)
};
EXPORT_SYMBOL_GPL(ssd131x_pm_ops);

MODULE_DESCRIPTION(DRIVER_DESC);
MODULE_LICENSE("GPL");
