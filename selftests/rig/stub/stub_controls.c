// SPDX-License-Identifier: GPL-2.0-only
/* A board's controls: a file in debugfs for each number in struct stub_controls. */

#include <linux/debugfs.h>
#include <linux/err.h>
#include <linux/module.h>

#include "stub.h"

struct stub_control {
	const char *name;
	size_t offset;
	u32 initial, least, most;
	bool read_only;
	bool rebuilds;	/* it changes what the board is made of, which takes the parts lock */
};

struct stub_control_file {
	struct stub_board *board;
	const struct stub_control *control;
};

#define NAMED(label, member, ...) \
	{ .name = label, .offset = offsetof(struct stub_controls, member), __VA_ARGS__ }
#define CONTROL(member, ...)	NAMED(#member, member, __VA_ARGS__)

static const struct stub_control stub_controls[] = {
	CONTROL(realtime, .most = 1),
	CONTROL(log_senders, .most = 1),
	CONTROL(connected, .initial = 1, .most = 1),
	CONTROL(acknowledges, .initial = 1, .most = 1),
	CONTROL(silent_ms, .most = U32_MAX),
	CONTROL(silent_after_vdd_ms, .most = U32_MAX),

	CONTROL(i2c_bus, .read_only = true),
	CONTROL(i2c_hz, .initial = 400000, .least = 1000, .most = 5000000),
	CONTROL(i2c_address, .initial = 0x3c, .most = 0x7f),
	CONTROL(i2c_other_address, .most = 0x7f),
	CONTROL(i2c_functionality, .initial = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL, .most = U32_MAX,
		.rebuilds = true),
	CONTROL(i2c_max_write_len, .most = U16_MAX, .rebuilds = true),
	CONTROL(i2c_refuse_above, .most = U16_MAX),
	CONTROL(i2c_refuse_errno, .initial = EINVAL, .least = 1, .most = MAX_ERRNO),
	CONTROL(i2c_refuse_late, .most = 1),
	CONTROL(i2c_nak_errno, .initial = ENXIO, .least = 1, .most = MAX_ERRNO),
	CONTROL(i2c_message_us, .most = USEC_PER_SEC),
	CONTROL(i2c_interruptible, .most = 1),
	CONTROL(i2c_refuse_reads, .most = 1),

	CONTROL(spi_bus, .read_only = true),
	CONTROL(spi_8bit_only, .most = 1, .rebuilds = true),
	CONTROL(spi_max_transfer, .most = U32_MAX),
	CONTROL(spi_ends_early, .most = 1),

	CONTROL(fault_kind, .most = STUB_FAULT_KINDS - 1),
	CONTROL(fault_skip, .most = U32_MAX),
	CONTROL(fault_count, .most = STUB_FOREVER),
	CONTROL(fault_bytes, .most = U32_MAX),
	CONTROL(fault_permille, .most = 1000),
	CONTROL(fault_seed, .most = U32_MAX),
	CONTROL(timeout_ms, .initial = 100, .most = 10000),
	CONTROL(transfers, .most = U32_MAX),
	CONTROL(faults, .most = U32_MAX),
	CONTROL(too_long, .most = U32_MAX),

	CONTROL(gpio_present, .initial = 1, .most = 1, .rebuilds = true),
	CONTROL(gpio_fails, .most = BIT(STUB_LINES) - 1),
	CONTROL(gpio_inputs, .most = BIT(STUB_LINES) - 1),
	CONTROL(regulators_present, .initial = 1, .most = 1, .rebuilds = true),
	CONTROL(voltages_defer, .most = 1),
	CONTROL(rails_left_on, .most = BIT(STUB_RAILS) - 1, .rebuilds = true),
	NAMED("vdd_microvolt", microvolt[STUB_VDD], .initial = 3300000, .least = 1,
	      .most = INT_MAX),
	NAMED("vbat_microvolt", microvolt[STUB_VBAT], .initial = 4000000, .least = 1,
	      .most = INT_MAX),
	NAMED("vcc_microvolt", microvolt[STUB_VCC], .initial = 12000000, .least = 1,
	      .most = INT_MAX),
	NAMED("vdd_fails", rail_fails[STUB_VDD], .most = 1),
	NAMED("vbat_fails", rail_fails[STUB_VBAT], .most = 1),
	NAMED("vcc_fails", rail_fails[STUB_VCC], .most = 1),
};

static u32 *stub_control_value(struct stub_board *board, const struct stub_control *control)
{
	return (void *)&board->set + control->offset;
}

static int stub_rebuild(struct stub_board *board)
{
	stub_i2c_update(board);
	stub_spi_update(board);

	return stub_lines_update(board);
}

static int stub_control_get(void *data, u64 *value)
{
	struct stub_control_file *file = data;

	*value = READ_ONCE(*stub_control_value(file->board, file->control));

	return 0;
}

static void stub_control_store(struct stub_board *board, u32 *member, u32 value)
{
	mutex_lock(&board->wire);
	WRITE_ONCE(*member, value);
	if (member == &board->set.silent_ms)
		board->silent_until = ktime_get_ns() + (u64)value * NSEC_PER_MSEC;
	if (member == &board->set.fault_seed)
		prandom_seed_state(&board->random, value);
	mutex_unlock(&board->wire);
}

static int stub_control_set(void *data, u64 value)
{
	struct stub_control_file *file = data;
	const struct stub_control *control = file->control;
	struct stub_board *board = file->board;
	int ret;

	if (control->read_only)
		return -EPERM;
	if (value < control->least || value > control->most)
		return -ERANGE;

	if (!control->rebuilds) {
		stub_control_store(board, stub_control_value(board, control), value);
		return 0;
	}

	mutex_lock(&board->parts);
	stub_control_store(board, stub_control_value(board, control), value);
	ret = stub_rebuild(board);
	mutex_unlock(&board->parts);

	return ret;
}

DEFINE_DEBUGFS_ATTRIBUTE(stub_control_fops, stub_control_get, stub_control_set, "%llu\n");

void stub_controls_init(struct stub_board *board)
{
	WRITE_ONCE(board->adapter, &stub_own_adapter);
	for (size_t i = 0; i < ARRAY_SIZE(stub_controls); i++)
		if (!stub_controls[i].read_only)
			stub_control_store(board, stub_control_value(board, &stub_controls[i]),
					   stub_controls[i].initial);
}

static int stub_reset(void *data, u64 value)
{
	struct stub_board *board = data;
	int ret;

	mutex_lock(&board->parts);
	/* Once so that no fault slows the removal, and again to clear what it counted. */
	stub_controls_init(board);
	stub_unplug_all(board);
	stub_undeclare(board);
	stub_controls_init(board);
	ret = stub_rebuild(board);

	mutex_lock(&board->wire);
	stub_log_clear(&board->log);
	board->sender = NULL;
	stub_lines_reset(board);
	mutex_unlock(&board->wire);
	mutex_unlock(&board->parts);

	return ret;
}

DEFINE_DEBUGFS_ATTRIBUTE(stub_reset_fops, NULL, stub_reset, "%llu\n");

int stub_controls_add_files(struct stub_board *board, struct dentry *dir)
{
	struct stub_control_file *files;

	files = devm_kcalloc(board->dev, ARRAY_SIZE(stub_controls), sizeof(*files), GFP_KERNEL);
	if (!files)
		return -ENOMEM;

	for (size_t i = 0; i < ARRAY_SIZE(stub_controls); i++) {
		const struct stub_control *control = &stub_controls[i];

		files[i] = (struct stub_control_file){ board, control };
		debugfs_create_file_unsafe(control->name, control->read_only ? 0400 : 0600, dir,
					   &files[i], &stub_control_fops);
	}
	debugfs_create_file_unsafe("reset", 0200, dir, board, &stub_reset_fops);

	return 0;
}
