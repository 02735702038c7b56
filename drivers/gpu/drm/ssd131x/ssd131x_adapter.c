// SPDX-License-Identifier: GPL-2.0-only
/* Getting a message through an I2C adapter, and learning its limit and its price. */

#include <linux/i2c.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/timekeeping.h>

#include "ssd131x_adapter.h"

#define SSD131X_I2C_MIN_MESSAGE	(1 + SSD131X_MIN_PAYLOAD)
#define SSD131X_I2C_SHORT_SECS	10

/*
 * A byte is eight bits and the acknowledgment. A message adds a start, the address, a
 * control byte and a stop, which are 20 clocks, and 7 more are assumed for the
 * controller's interrupt and our waking. All scale with the clock, so that every
 * clock gives the same plan.
 */
#define SSD131X_I2C_CLOCK_NS		(NSEC_PER_SEC / I2C_MAX_FAST_MODE_FREQ)
#define SSD131X_I2C_BYTE_NS		(9 * SSD131X_I2C_CLOCK_NS)

/* A message must be this much slower than assumed before its measured time counts. */
#define SSD131X_I2C_SLACK_NS		(250 * NSEC_PER_USEC)
#define SSD131X_I2C_FASTEST_BYTE_NS	(NSEC_PER_SEC / I2C_MAX_FAST_MODE_PLUS_FREQ * 9)

/* USB bridges whose drivers do not declare their limits. */
static const struct ssd131x_bridge {
	const char *name;	/* how the adapter's begins */
	unsigned int max_message;
	bool interruptible;
} ssd131x_bridges[] = {
	{ "CP2112 SMBus Bridge", 61, true },
	{ "FT260 usb-i2c bridge", 120 },
	{ "MCP2221 usb-i2c bridge", 60 },
};

static int ssd131x_adapter_send_job(struct ssd131x_adapter *adapter)
{
	struct i2c_client *client = to_i2c_client(adapter->bus.dev);
	struct i2c_msg msg = {
		.addr = client->addr,
		.flags = I2C_M_DMA_SAFE | (adapter->no_ack ? I2C_M_IGNORE_NAK : 0),
		.len = 1 + adapter->len,
		.buf = adapter->message,
	};
	int ret;

	if (adapter->smbus)
		return i2c_smbus_write_i2c_block_data(client, adapter->message[0], adapter->len,
						      adapter->bus.payload);

	ret = i2c_transfer(client->adapter, &msg, 1);
	if (ret < 0)
		return ret;

	return ret == 1 ? 0 : -EIO;
}

/*
 * Without the control byte an SH110x would read its RAM. It is a transfer of its own,
 * since a write to nobody fails at once, and a read from nobody takes an FT260 5 s.
 */
static int ssd131x_adapter_read_job(struct ssd131x_adapter *adapter)
{
	struct i2c_client *client = to_i2c_client(adapter->bus.dev);

	return i2c_smbus_write_byte(client, SSD131X_I2C_COMMANDS) ?: i2c_smbus_read_byte(client);
}

static void ssd131x_adapter_work(struct work_struct *work)
{
	struct ssd131x_adapter *adapter = container_of(work, struct ssd131x_adapter, work);

	adapter->result = adapter->job(adapter);
}

/* The caller may be a drawing program, which gets signals. A worker gets none. */
static int ssd131x_adapter_run(struct ssd131x_adapter *adapter,
			       int (*job)(struct ssd131x_adapter *adapter))
{
	int ret;

	if (adapter->interruptible) {
		adapter->job = job;
		queue_work(system_long_wq, &adapter->work);
		flush_work(&adapter->work);
		return adapter->result;
	}

	ret = job(adapter);
	adapter->interruptible = ret == -ERESTARTSYS || ret == -EINTR;
	return ret;
}

static int ssd131x_adapter_send(struct ssd131x_adapter *adapter, u8 control, unsigned int len)
{
	adapter->message[0] = control;
	adapter->len = len;

	return ssd131x_adapter_run(adapter, ssd131x_adapter_send_job);
}

int ssd131x_adapter_read(struct ssd131x_adapter *adapter)
{
	return ssd131x_adapter_run(adapter, ssd131x_adapter_read_job);
}

/* The line through the two timings gives the time of a byte, and that of a message. */
static void ssd131x_adapter_set_price(struct ssd131x_adapter *adapter)
{
	struct ssd131x_timing quickest = adapter->quickest, densest = adapter->densest;
	s64 byte_ns, message_ns;

	if (densest.len <= quickest.len)
		return;

	byte_ns = div_u64(densest.ns - quickest.ns, densest.len - quickest.len);
	byte_ns = max_t(s64, byte_ns, SSD131X_I2C_FASTEST_BYTE_NS);
	message_ns = quickest.ns - quickest.len * byte_ns;
	if (message_ns < SSD131X_MESSAGE_BYTES * byte_ns + SSD131X_I2C_SLACK_NS)
		message_ns = SSD131X_MESSAGE_BYTES * byte_ns;

	adapter->bus.costs.message_ns = div64_s64(message_ns * SSD131X_I2C_BYTE_NS, byte_ns);
}

/* A message may be held up for many reasons, so only the best times tell of the adapter. */
static void ssd131x_adapter_time(struct ssd131x_adapter *adapter, unsigned int len, u64 ns)
{
	struct ssd131x_timing timing = { len, ns };
	bool first = !adapter->quickest.len;
	bool quicker = first || ns < adapter->quickest.ns;
	bool denser = first || ns * adapter->densest.len < adapter->densest.ns * len;

	if (quicker)
		adapter->quickest = timing;
	if (denser)
		adapter->densest = timing;
	if (quicker || denser)
		ssd131x_adapter_set_price(adapter);
}

static unsigned int ssd131x_adapter_shorter(unsigned int len)
{
	return max_t(unsigned int, len * 3 / 4, SSD131X_MIN_PAYLOAD);
}

/*
 * The failure may have had another cause, so the full length is tried again
 * later. Such a trial can cost a redraw, so each that fails makes the next rarer.
 */
static void ssd131x_adapter_shorten(struct ssd131x_adapter *adapter, unsigned int len)
{
	if (adapter->failed_len && len > ssd131x_adapter_shorter(adapter->failed_len)) {
		adapter->short_secs *= 10;
	} else {
		adapter->short_secs = SSD131X_I2C_SHORT_SECS;
		adapter->failed_len = len;
	}

	adapter->short_until = ktime_get_seconds() + adapter->short_secs;
	adapter->bus.costs.max_bytes = ssd131x_adapter_shorter(adapter->failed_len);
}

/*
 * An adapter may have a limit that it does not declare. Some refuse a longer
 * message outright, and others give -EIO. So does a Raspberry Pi if nobody
 * answers. That error therefore speaks of the length only if a short message
 * then passes, and for the second time before a long one has.
 */
static bool ssd131x_adapter_too_long(struct ssd131x_adapter *adapter, int error, unsigned int len)
{
	if (adapter->known || len <= SSD131X_MIN_PAYLOAD)
		return false;
	if (error != -EIO)
		return error == -EINVAL || error == -EOPNOTSUPP;

	adapter->bus.payload[0] = SSD131X_NOP;
	if (ssd131x_adapter_send(adapter, SSD131X_I2C_COMMANDS, 1))
		return false;
	if (adapter->failed_len || adapter->suspect_len)
		return true;

	adapter->suspect_len = len;
	return false;
}

/* Send @control and @len bytes of the payload, as struct ssd131x_bus describes. */
int ssd131x_adapter_write(struct ssd131x_adapter *adapter, u8 control, unsigned int len)
{
	u64 began = ktime_get_ns();
	int ret = ssd131x_adapter_send(adapter, control, len);

	if (ret) {
		if (!ssd131x_adapter_too_long(adapter, ret, len))
			return ret;

		/* After -EIO a part may have reached the chip, so it cannot simply be resent. */
		ssd131x_adapter_shorten(adapter, len);
		return ret == -EIO ? ret : -EMSGSIZE;
	}

	ssd131x_adapter_time(adapter, len, ktime_get_ns() - began);

	if (len >= adapter->suspect_len)
		adapter->suspect_len = 0;
	if (len >= adapter->failed_len)
		adapter->failed_len = 0;
	if (!adapter->failed_len || ktime_get_seconds() >= adapter->short_until)
		adapter->bus.costs.max_bytes = adapter->declared_max;

	return 0;
}

/* A multiplexer copies its parent's quirks and retries, but not its name. */
static const struct ssd131x_bridge *ssd131x_bridge_find(struct i2c_adapter *i2c)
{
	unsigned int i;

	while (i2c_parent_is_i2c_adapter(i2c))
		i2c = i2c_parent_is_i2c_adapter(i2c);

	for (i = 0; i < ARRAY_SIZE(ssd131x_bridges); i++)
		if (strstarts(i2c->name, ssd131x_bridges[i].name))
			return &ssd131x_bridges[i];

	return NULL;
}

/* Fill in the payload and the costs of the bus, whose device must be set. An error is logged. */
int ssd131x_adapter_init(struct ssd131x_adapter *adapter, unsigned int max_message)
{
	struct device *dev = adapter->bus.dev;
	struct i2c_adapter *i2c = to_i2c_client(dev)->adapter;
	const struct ssd131x_bridge *bridge = ssd131x_bridge_find(i2c);

	if (max_message < SSD131X_I2C_MIN_MESSAGE)
		return dev_err_probe(dev, -EINVAL, "max_message is %u; a command needs %u\n",
				     max_message, SSD131X_I2C_MIN_MESSAGE);

	if (i2c->quirks && i2c->quirks->max_write_len)
		max_message = min_t(unsigned int, max_message, i2c->quirks->max_write_len);
	if (max_message < SSD131X_I2C_MIN_MESSAGE)
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the adapter's max_write_len is %u; a command needs %u\n",
				     max_message, SSD131X_I2C_MIN_MESSAGE);

	adapter->smbus = !i2c_check_functionality(i2c, I2C_FUNC_I2C);
	if (adapter->smbus && !i2c_check_functionality(i2c, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		return dev_err_probe(dev, -EOPNOTSUPP,
				     "the adapter lacks both I2C_FUNC_I2C and I2C_FUNC_SMBUS_WRITE_I2C_BLOCK\n");

	if (bridge) {
		max_message = min(max_message, bridge->max_message);
		adapter->known = true;
		adapter->interruptible = bridge->interruptible;
	}
	adapter->declared_max = min_t(unsigned int, max_message - 1,
				      adapter->smbus ? I2C_SMBUS_BLOCK_MAX : SSD131X_MAX_PAYLOAD);

	/* An allocation of its own shares no cache line, and so is safe for DMA. */
	adapter->message = devm_kmalloc(dev, 1 + adapter->declared_max, GFP_KERNEL);
	if (!adapter->message)
		return -ENOMEM;

	INIT_WORK(&adapter->work, ssd131x_adapter_work);
	adapter->bus.payload = adapter->message + 1;
	adapter->bus.costs = (struct ssd131x_costs) {
		.message_ns = SSD131X_MESSAGE_BYTES * SSD131X_I2C_BYTE_NS,
		.byte_ns = SSD131X_I2C_BYTE_NS,
		.max_bytes = adapter->declared_max,
		.mixes = true,
		/* After lost arbitration the I2C core tries again, and reports only the end. */
		.repeats = i2c->retries > 0,
	};

	return 0;
}
