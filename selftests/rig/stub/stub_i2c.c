// SPDX-License-Identifier: GPL-2.0-only
/* A board's I2C adapter, which can also play one that has only SMBus. */

#include <linux/delay.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/sched/signal.h>

#include "stub.h"

/* Start and stop, and 9 clocks for the address and for each byte */
static u64 stub_i2c_clocks(size_t bytes)
{
	return 2 + 9 * (1 + (u64)bytes);
}

static bool stub_i2c_ignores_nak(struct stub_board *board, const struct i2c_msg *msg)
{
	return msg->flags & I2C_M_IGNORE_NAK && READ_ONCE(board->adapter)->ignores_nak;
}

/* A write also counts as acknowledged if the module hears it, and the adapter goes on anyway. */
static bool stub_i2c_acknowledged(struct stub_board *board, const struct stub_transfer *transfer,
				  const struct i2c_msg *msg)
{
	if (!msg->addr || (transfer->spoiled && transfer->fault == STUB_FAULT_REFUSE))
		return false;
	if (msg->addr == board->set.i2c_other_address)
		return true;
	if (msg->addr != board->set.i2c_address || !transfer->heard)
		return false;

	if (msg->flags & I2C_M_RD)
		return board->set.acknowledges && !board->set.i2c_refuse_reads;

	return board->set.acknowledges || stub_i2c_ignores_nak(board, msg);
}

static void stub_i2c_sender(struct stub_board *board, u64 time, u16 address)
{
	struct device *client;
	char name[20];

	snprintf(name, sizeof(name), "%d-%04x", board->i2c.nr, address);
	client = device_find_child_by_name(&board->i2c.dev, name);
	stub_wire_sender(board, time, client);
	put_device(client);
}

static int stub_i2c_result(struct stub_board *board, const struct stub_transfer *transfer,
			   const struct i2c_msg *msg, bool acknowledged)
{
	const struct stub_adapter *adapter = READ_ONCE(board->adapter);

	if (!acknowledged && msg->flags & I2C_M_RD && adapter->unanswered_read_ms)
		msleep(adapter->unanswered_read_ms);
	if (!acknowledged && (transfer->spoiled || !stub_i2c_ignores_nak(board, msg)))
		return -(int)READ_ONCE(board->set.i2c_nak_errno);

	if (transfer->spoiled)
		return transfer->fault == STUB_FAULT_TIMEOUT ? -ETIMEDOUT : -adapter->cut_errno;

	if (READ_ONCE(board->set.i2c_interruptible) && signal_pending(current))
		return -ERESTARTSYS;

	return 0;
}

static int stub_i2c_message(struct stub_board *board, const struct i2c_msg *msg)
{
	struct stub_log *log = &board->log;
	struct stub_transfer transfer;
	bool acknowledged;
	u32 hz;

	stub_wire_begin(board, &transfer, msg->len);
	if (board->set.log_senders)
		stub_i2c_sender(board, transfer.start, msg->addr);
	hz = board->set.i2c_hz;
	acknowledged = stub_i2c_acknowledged(board, &transfer, msg);
	stub_wire_wait(board, &transfer, (u64)board->set.i2c_message_us * NSEC_PER_USEC,
		       stub_i2c_clocks(acknowledged ? transfer.delivered : 0), hz);

	if (!acknowledged) {
		stub_log_begin(log, transfer.start, "i2c-nak %llu %u %02x", transfer.end, hz,
			       msg->addr);
	} else if (msg->flags & I2C_M_RD) {
		memset(msg->buf, 0xff, transfer.delivered);
		stub_answer_expect(board, msg->buf, transfer.delivered);
		stub_log_begin(log, transfer.start, "i2c-read %llu %u %02x %zu", transfer.end, hz,
			       msg->addr, transfer.delivered);
	} else {
		stub_log_begin(log, transfer.start, "i2c %llu %u %02x %s", transfer.end, hz,
			       msg->addr, transfer.delivered ? "" : "-");
		stub_log_words(log, msg->buf, transfer.delivered, 8);
	}
	stub_log_end(log, acknowledged && transfer.spoiled && !(msg->flags & I2C_M_RD) ?
			  " failed" : "");
	stub_wire_end(board);
	if (msg->flags & I2C_M_RD)
		stub_answer_wait(board);

	return stub_i2c_result(board, &transfer, msg, acknowledged);
}

static int stub_i2c_check_length(struct stub_board *board, unsigned int length)
{
	struct stub_controls *set = &board->set;
	int ret = 0;

	/* The lock may sleep, so it is kept off the usual path, whose context is checked later. */
	if (!READ_ONCE(set->i2c_refuse_above))
		return 0;

	mutex_lock(&board->wire);
	if (set->i2c_refuse_above && length > set->i2c_refuse_above) {
		set->too_long++;
		ret = -(int)set->i2c_refuse_errno;
	}
	mutex_unlock(&board->wire);

	return ret;
}

static int stub_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct stub_board *board = i2c_get_adapdata(adapter);
	const struct stub_adapter *real = READ_ONCE(board->adapter);
	u8 command = 0;

	for (int i = 0; i < count; i++) {
		struct i2c_msg msg = msgs[i];
		int ret;

		if (real->quick_sends_byte && !msg.len) {
			msg.buf = &command;
			msg.len = 1;
		}
		if (real->length_wraps)
			msg.len &= U8_MAX;

		ret = stub_i2c_check_length(board, msg.len);
		if (ret)
			msg.len = min_t(u32, msg.len, READ_ONCE(board->set.i2c_refuse_above));
		if (!ret || READ_ONCE(board->set.i2c_refuse_late))
			ret = stub_i2c_message(board, &msg) ?: ret;
		if (ret)
			return ret;
	}

	return count;
}

static u32 stub_i2c_functionality(struct i2c_adapter *adapter)
{
	struct stub_board *board = i2c_get_adapdata(adapter);

	return READ_ONCE(board->set.i2c_functionality);
}

/* Writes and the read of one byte, which is all that the driver asks of such an adapter. */
static int stub_smbus_xfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			   char read_write, u8 command, int size, union i2c_smbus_data *data)
{
	u8 bytes[2 + I2C_SMBUS_BLOCK_MAX] = { command };
	struct i2c_msg msg = { .addr = address, .buf = bytes };
	u32 needed;
	int ret;

	if (read_write == I2C_SMBUS_READ) {
		if (size != I2C_SMBUS_BYTE ||
		    !(stub_i2c_functionality(adapter) & I2C_FUNC_SMBUS_READ_BYTE))
			return -EOPNOTSUPP;

		msg.flags = I2C_M_RD;
		msg.buf = &data->byte;
		msg.len = 1;
		ret = stub_i2c_xfer(adapter, &msg, 1);

		return min(ret, 0);
	}

	switch (size) {
	case I2C_SMBUS_QUICK:
		needed = I2C_FUNC_SMBUS_QUICK;
		break;
	case I2C_SMBUS_BYTE:
		needed = I2C_FUNC_SMBUS_WRITE_BYTE;
		msg.len = 1;
		break;
	case I2C_SMBUS_BYTE_DATA:
		needed = I2C_FUNC_SMBUS_WRITE_BYTE_DATA;
		bytes[1] = data->byte;
		msg.len = 2;
		break;
	case I2C_SMBUS_WORD_DATA:
		needed = I2C_FUNC_SMBUS_WRITE_WORD_DATA;
		bytes[1] = data->word & 0xff;
		bytes[2] = data->word >> 8;
		msg.len = 3;
		break;
	case I2C_SMBUS_BLOCK_DATA:
		if (data->block[0] > I2C_SMBUS_BLOCK_MAX)
			return -EINVAL;
		needed = I2C_FUNC_SMBUS_WRITE_BLOCK_DATA;
		memcpy(bytes + 1, data->block, 1 + data->block[0]);
		msg.len = 2 + data->block[0];
		break;
	case I2C_SMBUS_I2C_BLOCK_DATA:
		if (data->block[0] > I2C_SMBUS_BLOCK_MAX)
			return -EINVAL;
		needed = I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;
		memcpy(bytes + 1, data->block + 1, data->block[0]);
		msg.len = 1 + data->block[0];
		break;
	default:
		return -EOPNOTSUPP;
	}

	if (!(stub_i2c_functionality(adapter) & needed))
		return -EOPNOTSUPP;

	ret = stub_i2c_xfer(adapter, &msg, 1);

	return min(ret, 0);
}

static const struct i2c_algorithm stub_i2c_algorithm = {
	.master_xfer = stub_i2c_xfer,
	.functionality = stub_i2c_functionality,
};

static const struct i2c_algorithm stub_smbus_algorithm = {
	.smbus_xfer = stub_smbus_xfer,
	.functionality = stub_i2c_functionality,
};

static void stub_i2c_name(struct stub_board *board)
{
	struct i2c_adapter *adapter = &board->i2c;

	if (board->adapter->name)
		strscpy(adapter->name, board->adapter->name, sizeof(adapter->name));
	else
		snprintf(adapter->name, sizeof(adapter->name), STUB_NAME " board %u",
			 board->number);
}

void stub_i2c_update(struct stub_board *board)
{
	struct stub_controls *set = &board->set;

	i2c_lock_bus(&board->i2c, I2C_LOCK_ROOT_ADAPTER);
	stub_i2c_name(board);
	board->i2c.retries = board->adapter->retries;
	board->i2c.algo = set->i2c_functionality & I2C_FUNC_I2C ? &stub_i2c_algorithm :
								  &stub_smbus_algorithm;
	board->quirks.max_write_len = set->i2c_max_write_len;
	board->i2c.quirks = set->i2c_max_write_len ? &board->quirks : NULL;
	i2c_unlock_bus(&board->i2c, I2C_LOCK_ROOT_ADAPTER);
}

static void stub_i2c_remove(void *adapter)
{
	i2c_del_adapter(adapter);
}

/* A @number of -1 takes the first that is free. */
int stub_i2c_add(struct stub_board *board, int number)
{
	struct i2c_adapter *adapter = &board->i2c;
	int ret;

	stub_i2c_name(board);
	adapter->nr = number;
	adapter->owner = THIS_MODULE;
	adapter->algo = &stub_i2c_algorithm;
	adapter->dev.parent = board->dev;
	device_set_node(&adapter->dev, device_get_named_child_node(board->dev, "i2c"));
	i2c_set_adapdata(adapter, board);

	ret = i2c_add_numbered_adapter(adapter) ?:
	      devm_add_action_or_reset(board->dev, stub_i2c_remove, adapter);
	if (ret)
		return ret;

	board->set.i2c_bus = adapter->nr;

	return 0;
}
