// SPDX-License-Identifier: GPL-2.0-only
/* Lets a program that follows the log, and knows the chip, answer I2C reads. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "stub.h"

/* Called before the read is logged, since the answer may come at once. */
void stub_answer_expect(struct stub_board *board, u8 *bytes, size_t count)
{
	lockdep_assert_held(&board->wire);
	if (!board->answer.open || !count)
		return;

	board->answer.count = count;
	WRITE_ONCE(board->answer.bytes, bytes);
}

/* The adapter's own lock keeps other messages out meanwhile. */
void stub_answer_wait(struct stub_board *board)
{
	wait_event_idle(board->answer.wait, !READ_ONCE(board->answer.bytes));
	/* The writer is done with the buffer once it has let go of the wire. */
	mutex_lock(&board->wire);
	mutex_unlock(&board->wire);
}

static void stub_answer_give(struct stub_board *board, const u8 *bytes, size_t count, bool open)
{
	struct stub_answer *answer = &board->answer;

	mutex_lock(&board->wire);
	if (answer->bytes && count)
		memcpy(answer->bytes, bytes, min(count, answer->count));
	WRITE_ONCE(answer->bytes, NULL);
	answer->open = open;
	mutex_unlock(&board->wire);
	wake_up(&answer->wait);
}

static int stub_answer_open(struct inode *inode, struct file *file)
{
	file->private_data = inode->i_private;
	stub_answer_give(file->private_data, NULL, 0, true);

	return stream_open(inode, file);
}

static ssize_t stub_answer_write(struct file *file, const char __user *user, size_t count,
				 loff_t *pos)
{
	u8 *bytes = memdup_user(user, min_t(size_t, count, U16_MAX));

	if (IS_ERR(bytes))
		return PTR_ERR(bytes);

	stub_answer_give(file->private_data, bytes, count, true);
	kfree(bytes);

	return count;
}

static int stub_answer_release(struct inode *inode, struct file *file)
{
	stub_answer_give(file->private_data, NULL, 0, false);

	return 0;
}

static const struct file_operations stub_answer_fops = {
	.owner = THIS_MODULE,
	.open = stub_answer_open,
	.write = stub_answer_write,
	.release = stub_answer_release,
};

void stub_answer_add_file(struct stub_board *board, struct dentry *dir)
{
	debugfs_create_file("answer", 0200, dir, board, &stub_answer_fops);
}
