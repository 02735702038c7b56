// SPDX-License-Identifier: GPL-2.0-only
/* What both buses share: who listens, which transfer is spoiled, and how long one takes. */

#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/preempt.h>
#include <linux/sched.h>

#include "stub.h"

static bool stub_module_listens(struct stub_board *board, u64 now)
{
	struct stub_controls *set = &board->set;

	if (!set->connected || now < board->silent_until)
		return false;
	if (!set->silent_after_vdd_ms)
		return true;

	return board->rail_on[STUB_VDD] &&
	       now >= board->vdd_since + (u64)set->silent_after_vdd_ms * NSEC_PER_MSEC;
}

static bool stub_ordered_fault(struct stub_controls *set)
{
	if (!set->fault_count)
		return false;
	if (set->fault_skip) {
		set->fault_skip--;
		return false;
	}
	if (set->fault_count != STUB_FOREVER)
		set->fault_count--;

	return true;
}

void stub_wire_begin(struct stub_board *board, struct stub_transfer *transfer, size_t words)
{
	struct stub_controls *set = &board->set;

	/* might_sleep() says nothing on a stock kernel. */
	dev_WARN_ONCE(board->dev, preempt_count() || irqs_disabled(),
		      "a transfer from atomic context\n");

	mutex_lock(&board->wire);
	*transfer = (struct stub_transfer){ .start = ktime_get_ns(), .delivered = words };
	transfer->heard = stub_module_listens(board, transfer->start);
	set->transfers++;

	if (stub_ordered_fault(set)) {
		transfer->spoiled = true;
		transfer->fault = set->fault_kind;
		transfer->delivered = min_t(size_t, words, set->fault_bytes);
	} else if (set->fault_permille &&
		   prandom_u32_state(&board->random) % 1000 < set->fault_permille) {
		transfer->spoiled = true;
		transfer->fault = prandom_u32_state(&board->random) % STUB_FAULT_KINDS;
		transfer->delivered = prandom_u32_state(&board->random) % (words + 1);
	}

	if (!transfer->spoiled)
		return;

	set->faults++;
	if (transfer->fault == STUB_FAULT_REFUSE)
		transfer->delivered = 0;
}

void stub_wire_wait(struct stub_board *board, struct stub_transfer *transfer, u64 setup_ns,
		    u64 clocks, u32 hz)
{
	ktime_t end = transfer->start;

	if (board->set.realtime)
		end += setup_ns + div_u64(clocks * NSEC_PER_SEC, hz);
	if (transfer->spoiled && transfer->fault == STUB_FAULT_TIMEOUT)
		end += (u64)board->set.timeout_ms * NSEC_PER_MSEC;

	while (ktime_before(ktime_get(), end)) {
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&end, HRTIMER_MODE_ABS);
	}

	transfer->end = ktime_get_ns();
}

/* @target is the device that the transfer is for, or NULL if none is declared. */
void stub_wire_sender(struct stub_board *board, u64 time, struct device *target)
{
	struct device_driver *driver = target ? READ_ONCE(target->driver) : NULL;
	const char *sender = driver && strcmp(driver->name, "spidev") ? "driver" : "program";

	if (!board->set.log_senders || (board->sender && !strcmp(sender, board->sender)))
		return;

	board->sender = sender;
	stub_log_begin(&board->log, time, "mark sender: ");
	stub_log_end(&board->log, sender);
}

void stub_wire_end(struct stub_board *board)
{
	mutex_unlock(&board->wire);
}
