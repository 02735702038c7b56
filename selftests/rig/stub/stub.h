/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef STUB_H
#define STUB_H

#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/prandom.h>
#include <linux/wait.h>

#include "stub_controls.h"

#define STUB_NAME	"ssd131x-stub"

enum stub_rail { STUB_VDD, STUB_VBAT, STUB_VCC, STUB_RAILS };

/* A ring that overwrites. Positions count every byte ever written. */
struct stub_log {
	struct mutex lock;	/* guards the ring, and is held while a line is unfinished */
	wait_queue_head_t wait;
	char *ring;
	size_t size;
	u64 start, head;
};

/* Each member is a file in debugfs; Documentation/dev/virtual-bus.md says what they do. */
struct stub_controls {
	u32 realtime, log_senders, connected, acknowledges, silent_ms, silent_after_vdd_ms;
	u32 i2c_bus, i2c_hz, i2c_address, i2c_other_address, i2c_functionality;
	u32 i2c_max_write_len, i2c_refuse_above, i2c_refuse_errno, i2c_refuse_late, i2c_nak_errno;
	u32 i2c_message_us, i2c_interruptible, i2c_refuse_reads;
	u32 spi_bus, spi_8bit_only, spi_max_transfer, spi_ends_early;
	u32 fault_kind, fault_skip, fault_count, fault_bytes, fault_permille, fault_seed;
	u32 timeout_ms, transfers, faults, too_long;
	u32 gpio_present, gpio_fails, gpio_inputs, regulators_present, rails_left_on;
	u32 microvolt[STUB_RAILS], rail_fails[STUB_RAILS], voltages_defer;
};

/* A real I2C adapter. The members up to @sends_part become the values of controls. */
struct stub_adapter {
	const char *id;
	u32 functionality, nak_errno, message_us, longest, long_errno;
	bool interruptible, sends_part;

	const char *name;		/* as its driver gives it */
	int cut_errno;			/* EAGAIN is lost arbitration, */
	int retries;			/* after which the I2C core sends the message again */
	bool ignores_nak;		/* heeds I2C_M_IGNORE_NAK */
	bool length_wraps;		/* at 256 */
	bool quick_sends_byte;
	u32 unanswered_read_ms;
};

/* The read that waits for its bytes */
struct stub_answer {
	bool open;
	u8 *bytes;
	size_t count;
	wait_queue_head_t wait;
};

struct stub_board {
	struct device *dev;
	u32 number;
	struct stub_log log;

	/* Guards which devices and providers exist. Taken before @wire. */
	struct mutex parts;
	struct i2c_adapter i2c;
	struct i2c_adapter_quirks quirks;
	struct spi_controller *spi;
	struct gpio_chip gpio;
	bool gpio_added;
	struct regulator_dev *regulator[STUB_RAILS];
	struct list_head plugs;
	unsigned int plug_count;
	struct stub_declared *declared[2];	/* the module, and the other device */

	/* Guards the rest. A transfer holds it throughout, so the log is in order of time. */
	struct mutex wire;
	struct stub_controls set;
	const struct stub_adapter *adapter;
	struct rnd_state random;
	u64 silent_until, vdd_since;
	bool level[STUB_LINES];
	bool rail_on[STUB_RAILS];
	const char *sender;
	struct stub_answer answer;
};

/* What becomes of one transfer */
struct stub_transfer {
	u64 start, end;
	size_t delivered;	/* words that reach the far end */
	bool heard;		/* a module is there to listen */
	bool spoiled;
	enum stub_fault fault;	/* if spoiled */
};

/* stub_wire.c: the board's wire is held from begin to end, and while the caller logs. */
void stub_wire_begin(struct stub_board *board, struct stub_transfer *transfer, size_t words);
void stub_wire_wait(struct stub_board *board, struct stub_transfer *transfer, u64 setup_ns,
		    u64 clocks, u32 hz);
void stub_wire_sender(struct stub_board *board, u64 time, struct device *target);
void stub_wire_end(struct stub_board *board);

/* stub_adapters.c */
extern const struct stub_adapter stub_own_adapter;
void stub_adapter_add_file(struct stub_board *board, struct dentry *dir);

/* stub_answer.c */
void stub_answer_add_file(struct stub_board *board, struct dentry *dir);
void stub_answer_expect(struct stub_board *board, u8 *bytes, size_t count);
void stub_answer_wait(struct stub_board *board);

/* stub_keys.c */
int stub_keys_add(struct dentry *dir);
void stub_keys_remove(void);

/* stub_log.c */
int stub_log_init(struct stub_board *board);
void stub_log_add_files(struct stub_board *board, struct dentry *dir);
void stub_log_clear(struct stub_log *log);
__printf(3, 4) void stub_log_begin(struct stub_log *log, u64 time, const char *format, ...);
void stub_log_words(struct stub_log *log, const void *words, size_t count, unsigned int bits);
void stub_log_end(struct stub_log *log, const char *text);

/* stub_controls.c */
void stub_controls_init(struct stub_board *board);
int stub_controls_add_files(struct stub_board *board, struct dentry *dir);

/* stub_i2c.c, stub_spi.c: "update" follows a change of the controls. */
int stub_i2c_add(struct stub_board *board, int number);
void stub_i2c_update(struct stub_board *board);
int stub_spi_add(struct stub_board *board);
void stub_spi_update(struct stub_board *board);

/* stub_lines.c */
int stub_lines_add(struct stub_board *board);
int stub_lines_update(struct stub_board *board);
void stub_lines_reset(struct stub_board *board);

/* stub_declare.c */
int stub_declare_add_file(struct stub_board *board, struct dentry *dir);
void stub_undeclare(struct stub_board *board);

/* stub_plug.c */
#ifdef CONFIG_OF_FLATTREE
int stub_plug_add_files(struct stub_board *board, struct dentry *dir);
void stub_unplug_all(struct stub_board *board);
#else
static inline int stub_plug_add_files(struct stub_board *board, struct dentry *dir)
{
	return 0;
}

static inline void stub_unplug_all(struct stub_board *board)
{
}
#endif

#endif /* STUB_H */
