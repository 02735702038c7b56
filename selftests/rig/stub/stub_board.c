// SPDX-License-Identifier: GPL-2.0-only
/*
 * Virtual boards, each with an I2C adapter, an SPI controller, two GPIO lines
 * and three supplies. They log what reaches them and fail to order, and know
 * nothing of what is attached. See Documentation/dev/virtual-bus.md.
 */

#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/fb.h>
#include <linux/file.h>
#include <linux/major.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "stub.h"

static unsigned int boards;
module_param(boards, uint, 0444);
MODULE_PARM_DESC(boards, "Boards to make where no device tree has any, up to 4 (default 0)");

static int i2c_buses[STUB_MAX_BOARDS] = { [0 ... STUB_MAX_BOARDS - 1] = -1 };
module_param_array(i2c_buses, int, NULL, 0444);
MODULE_PARM_DESC(i2c_buses, "Numbers of those boards' I2C buses (default: the first free ones)");

static char client[I2C_NAME_SIZE];
module_param_string(client, client, sizeof(client), 0444);
MODULE_PARM_DESC(client, "Name of an I2C device to declare on the first of those boards");

static struct dentry *stub_dir;
static struct platform_device *stub_devices[STUB_MAX_BOARDS];

static void stub_remove_files(void *dir)
{
	debugfs_remove(dir);
}

static int stub_add_files(struct stub_board *board)
{
	struct dentry *dir;
	char name[12];
	int ret;

	snprintf(name, sizeof(name), "%u", board->number);
	dir = debugfs_create_dir(name, stub_dir);
	if (IS_ERR(dir))
		return dev_err_probe(board->dev, PTR_ERR(dir), "no debugfs folder %s\n", name);

	stub_log_add_files(board, dir);
	stub_adapter_add_file(board, dir);
	stub_answer_add_file(board, dir);
	ret = stub_plug_add_files(board, dir) ?: stub_declare_add_file(board, dir) ?:
	      stub_controls_add_files(board, dir);
	if (ret) {
		debugfs_remove(dir);
		return ret;
	}

	return devm_add_action_or_reset(board->dev, stub_remove_files, dir);
}

static int stub_declare_client(struct stub_board *board)
{
	struct i2c_board_info info = { .addr = board->set.i2c_address };

	strscpy(info.type, client, sizeof(info.type));

	/* It goes with the adapter. */
	return PTR_ERR_OR_ZERO(i2c_new_client_device(&board->i2c, &info));
}

static int stub_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct stub_board *board;
	int ret;

	board = devm_kzalloc(dev, sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->dev = dev;
	board->number = pdev->id;
	if (dev->of_node && device_property_read_u32(dev, "board", &board->number))
		return dev_err_probe(dev, -EINVAL, "the node lacks the number \"board\"\n");

	mutex_init(&board->parts);
	mutex_init(&board->wire);
	init_waitqueue_head(&board->answer.wait);
	stub_controls_init(board);
	platform_set_drvdata(pdev, board);

	/* The lines come before the buses, whose devices use them. */
	ret = stub_log_init(board) ?: stub_lines_add(board) ?:
	      stub_i2c_add(board, dev->of_node ? -1 : i2c_buses[pdev->id]) ?:
	      stub_spi_add(board) ?: stub_add_files(board);
	if (ret)
		return ret;

	return pdev->id == 0 && *client ? stub_declare_client(board) : 0;
}

/* As on a real board, a transfer while the buses sleep is refused. */
static int stub_suspend(struct device *dev)
{
	struct stub_board *board = dev_get_drvdata(dev);
	int ret;

	ret = spi_controller_suspend(board->spi);
	if (!ret)
		i2c_mark_adapter_suspended(&board->i2c);

	return ret;
}

static int stub_resume(struct device *dev)
{
	struct stub_board *board = dev_get_drvdata(dev);

	i2c_mark_adapter_resumed(&board->i2c);

	return spi_controller_resume(board->spi);
}

static DEFINE_SIMPLE_DEV_PM_OPS(stub_pm_ops, stub_suspend, stub_resume);

/* A Raspberry Pi's SPI driver does this, which unbinds a panel after its shutdown. */
static void stub_shutdown(struct platform_device *pdev)
{
	struct stub_board *board = platform_get_drvdata(pdev);

	spi_unregister_controller(board->spi);

	/* Lets the log's reader pass the last lines on. */
	msleep(20);
}

static const struct of_device_id stub_of_match[] = {
	{ .compatible = STUB_NAME },
	{ }
};
MODULE_DEVICE_TABLE(of, stub_of_match);

static struct platform_driver stub_driver = {
	.probe = stub_probe,
	.shutdown = stub_shutdown,
	.driver = {
		.name = STUB_NAME,
		.of_match_table = stub_of_match,
		.pm = pm_sleep_ptr(&stub_pm_ops),
		/* An open log pins the module, and this lets it pin the board. */
		.suppress_bind_attrs = true,
	},
};

static int stub_settle(void *data, u64 value)
{
	wait_for_device_probe();

	return 0;
}

DEFINE_DEBUGFS_ATTRIBUTE(stub_settle_fops, NULL, stub_settle, "%llu\n");

/* Does to the writer's open framebuffer what close() did before Linux 6.1.75. */
static int stub_cancel_deferred_io(void *data, u64 fd)
{
	struct file *file = fget(fd);
	int ret = -EINVAL;

	if (!file)
		return -EBADF;

#ifdef CONFIG_FB_DEFERRED_IO
	if (S_ISCHR(file_inode(file)->i_mode) && imajor(file_inode(file)) == FB_MAJOR) {
		struct fb_info *info = file->private_data;

		if (info->fbdefio) {
			cancel_delayed_work_sync(&info->deferred_work);
			ret = 0;
		}
	}
#endif
	fput(file);

	return ret;
}

DEFINE_DEBUGFS_ATTRIBUTE(stub_cancel_fops, NULL, stub_cancel_deferred_io, "%llu\n");

/* Succeeds if the writer's memory at that address is write-combined, and so not cached. */
static int stub_uncached(void *data, u64 address)
{
	struct vm_area_struct *vma;
	int ret = -EFAULT;

	mmap_read_lock(current->mm);
	vma = vma_lookup(current->mm, address);
	if (vma) {
		pgprot_t prot = vma->vm_page_prot;

		ret = pgprot_val(prot) == pgprot_val(pgprot_writecombine(prot)) ? 0 : -EINVAL;
	}
	mmap_read_unlock(current->mm);

	return ret;
}

DEFINE_DEBUGFS_ATTRIBUTE(stub_uncached_fops, NULL, stub_uncached, "%llu\n");

static void stub_exit(void)
{
	for (int i = 0; i < STUB_MAX_BOARDS; i++)
		platform_device_unregister(stub_devices[i]);
	platform_driver_unregister(&stub_driver);
	debugfs_remove(stub_dir);
	stub_keys_remove();
}
module_exit(stub_exit);

static int __init stub_init(void)
{
	int ret;

	if (boards > STUB_MAX_BOARDS || (*client && !boards)) {
		pr_err(STUB_NAME ": boards is %u, not %d to %d\n", boards, !!*client,
		       STUB_MAX_BOARDS);
		return -EINVAL;
	}

	stub_dir = debugfs_create_dir(STUB_NAME, NULL);
	debugfs_create_file_unsafe("settle", 0200, stub_dir, NULL, &stub_settle_fops);
	debugfs_create_file_unsafe("cancel_deferred_io", 0200, stub_dir, NULL, &stub_cancel_fops);
	debugfs_create_file_unsafe("uncached", 0200, stub_dir, NULL, &stub_uncached_fops);

	ret = platform_driver_register(&stub_driver);
	if (ret) {
		debugfs_remove(stub_dir);
		return ret;
	}

	for (unsigned int i = 0; i < boards; i++) {
		struct platform_device *pdev;

		pdev = platform_device_register_simple(STUB_NAME, i, NULL, 0);
		if (IS_ERR(pdev)) {
			stub_exit();
			return PTR_ERR(pdev);
		}
		stub_devices[i] = pdev;
	}

	ret = stub_keys_add(stub_dir);
	if (ret)
		stub_exit();

	return ret;
}
module_init(stub_init);

MODULE_DESCRIPTION("Virtual I2C and SPI buses that log their traffic, for testing");
MODULE_LICENSE("GPL");
