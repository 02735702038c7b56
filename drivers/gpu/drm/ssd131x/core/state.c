// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whether the panel is lit, and when to look at it again. Waking, recovery and
 * the periodic refresh differ in nothing but how much is forgotten first.
 */

#include <linux/delay.h>
#include <linux/device.h>

#include "state.h"

/* A module with a reset circuit of its own may stay mute for 200 ms. */
#define SSD131X_ANSWER_MS	300
#define SSD131X_TRIES		3
#define SSD131X_TRY_PAUSE_MS	20

#define SSD131X_WAKE_SLACK_US	20

#define SSD131X_REPORTS		3
#define SSD131X_REPORT_INTERVAL	(300 * HZ)

/* Keeps a delay within the range of a timer. */
#define SSD131X_LONGEST_SLEEP_MS	(3600 * MSEC_PER_SEC)

/* Tries a few times, and for at least @ms. */
static int ssd131x_insist(struct ssd131x_core *core, void (*send)(struct ssd131x_ctrl *ctrl),
			  unsigned int tries, unsigned int ms)
{
	ktime_t deadline = ktime_add_ms(ktime_get(), ms);
	unsigned int i;
	int ret;

	core->held.known = false;

	for (i = 1; ; i++) {
		send(&core->ctrl);
		ret = ssd131x_link_finish(&core->ctrl.link);
		if (!ret || (i >= tries && !ktime_before(ktime_get(), deadline)))
			return ret;

		msleep(SSD131X_TRY_PAUSE_MS);
	}
}

/* Without a reset line the chip may still be lit from the last boot. */
static int ssd131x_await_chip(struct ssd131x_core *core)
{
	core->held.dark = true;

	return ssd131x_insist(core, ssd131x_ctrl_darken, SSD131X_TRIES, SSD131X_ANSWER_MS);
}

static int ssd131x_go_dark(struct ssd131x_core *core, unsigned int tries)
{
	int ret;

	if (!core->power.on)
		return 0;

	core->held.dark = true;
	ret = ssd131x_insist(core, ssd131x_ctrl_darken, tries, 0);

	/* If the bus fails, only a reset line can make it safe to cut the supplies. */
	if (ret && (!core->power.reset || ssd131x_power_set_reset(&core->power, true)))
		return ret;

	ssd131x_power_off(&core->power);
	return 0;
}

static int ssd131x_go_lit(struct ssd131x_core *core, ktime_t now)
{
	int ret;

	if (!core->power.on) {
		ret = ssd131x_power_on(&core->power) ?: ssd131x_await_chip(core);
		if (ret)
			return ret;
	}

	/* A new picture goes first, since a refresh writes in place and would tear it. */
	ret = ssd131x_update(core, now);
	if (ret || core->waiting || !ssd131x_watch_doubts(core, now))
		return ret;

	/* The reset line is among what may have changed behind the driver's back. */
	ssd131x_power_set_reset(&core->power, false);
	core->held.known = false;

	return ssd131x_update(core, now);
}

static ktime_t ssd131x_idle_due(const struct ssd131x_wanted *wanted)
{
	unsigned int secs = wanted->effects.set[SSD131X_SET_IDLE_SECS];

	return secs ? ktime_add(wanted->idle_since, ktime_set(secs, 0)) : KTIME_MAX;
}

/* A reset is the only sure way out of half a command. */
static int ssd131x_reset_after_fault(struct ssd131x_core *core)
{
	return core->fault.attempts && core->power.on ? ssd131x_power_reset(&core->power) : 0;
}

static ktime_t ssd131x_next_due(struct ssd131x_core *core, ktime_t now)
{
	if (core->fault.attempts)
		return core->fault.retry_at;

	if (core->held.dark || core->waiting)
		return KTIME_MAX;

	return min3(ssd131x_watch_due(core), ssd131x_idle_due(&core->wanted),
		    ssd131x_orbit_due(&core->wanted.effects, now));
}

static void ssd131x_set_timer(struct ssd131x_core *core, ktime_t due)
{
	unsigned int ms;

	if (due == KTIME_MAX) {
		cancel_delayed_work(&core->timer);
		return;
	}

	/* Timers may be an eighth late. Being early only costs another look. */
	ms = clamp_t(s64, ktime_ms_delta(due, ktime_get()), 0, SSD131X_LONGEST_SLEEP_MS);
	mod_delayed_work(system_long_wq, &core->timer, msecs_to_jiffies(ms - ms / 8 + 1));
}

static int ssd131x_go(struct ssd131x_core *core, ktime_t now)
{
	bool lit = core->wanted.on && ktime_before(now, ssd131x_idle_due(&core->wanted));
	int ret;

	if (core->logo)
		return ssd131x_logo_update(core, lit);

	ret = ssd131x_reset_after_fault(core);
	if (!lit)
		return ssd131x_go_dark(core, 1);

	return ret ?: ssd131x_go_lit(core, now);
}

static void ssd131x_attempt(struct ssd131x_core *core)
{
	ktime_t now = ktime_get();

	core->waiting = false;
	if (core->wanted.stopped)
		return;

	if (!core->fault.attempts || !ktime_before(now, core->fault.retry_at))
		ssd131x_fault_record(core, ssd131x_go(core, now), now);

	core->finished += !core->waiting;
	ssd131x_set_timer(core, ssd131x_next_due(core, now));
}

/* See an update through that waits for the start line. Other wishes may come meanwhile. */
void ssd131x_await(struct ssd131x_core *core)
{
	unsigned int finished = core->finished;

	while (core->waiting && core->finished == finished) {
		s64 us = ktime_us_delta(core->held.settled_at, ktime_get());

		if (us < 0) {
			ssd131x_attempt(core);
			continue;
		}

		mutex_unlock(&core->lock);
		usleep_range(us + 1, us + SSD131X_WAKE_SLACK_US);
		mutex_lock(&core->lock);
	}
}

/* Whoever leaves an update waiting sees it through, and a later wish goes with it. */
static void ssd131x_proceed(struct ssd131x_core *core)
{
	bool others = core->waiting;

	ssd131x_attempt(core);
	if (!others)
		ssd131x_await(core);
}

static void ssd131x_timer(struct work_struct *work)
{
	struct ssd131x_core *core = container_of(work, struct ssd131x_core, timer.work);

	mutex_lock(&core->lock);
	ssd131x_proceed(core);
	mutex_unlock(&core->lock);
}

/*
 * Bring the panel to the wanted state. What cannot be done now is retried until it
 * can. During an outage this returns at once, and the wish goes with the next retry.
 */
void ssd131x_sync(struct ssd131x_core *core)
{
	lockdep_assert_held(&core->lock);

	if (!core->fault.attempts)
		ssd131x_proceed(core);
}

/* Darken a stopped panel now, and cut its supplies even if that fails. */
static void ssd131x_halt(struct ssd131x_core *core)
{
	int ret;

	/* The RAM may not outlast this, and would then show noise. */
	ssd131x_logo_end(core);

	ssd131x_reset_after_fault(core);
	ret = ssd131x_go_dark(core, SSD131X_TRIES);
	if (ret) {
		dev_warn(core->dev, "cannot switch the display off (%pe)\n", ERR_PTR(ret));
		ssd131x_power_off(&core->power);
	}
}

/*
 * End all work and darken the panel, or with @keep_lit leave it as it is for good.
 * Wishes are still recorded, for ssd131x_core_restart().
 */
void ssd131x_core_stop(struct ssd131x_core *core, bool keep_lit)
{
	unsigned int i;

	mutex_lock(&core->lock);
	if (keep_lit)
		ssd131x_await(core);

	/* Give an outage a last few tries. */
	for (i = 0; keep_lit && i < SSD131X_TRIES && core->fault.attempts; i++) {
		msleep(SSD131X_TRY_PAUSE_MS);
		core->fault.retry_at = 0;
		ssd131x_attempt(core);
	}

	core->wanted.stopped = true;
	core->wanted.on = false;
	if (keep_lit && !core->fault.attempts && !core->held.dark)
		ssd131x_power_abandon(&core->power);
	else
		ssd131x_halt(core);
	mutex_unlock(&core->lock);

	cancel_delayed_work_sync(&core->timer);
}

/* See that the chip is there, and leave it off unless it shows a logo. */
int ssd131x_state_init(struct ssd131x_core *core)
{
	const char *why = core->ctrl.link.bus->if_silent;
	struct device *dev = core->dev;
	int ret;

	mutex_init(&core->lock);
	INIT_DELAYED_WORK(&core->timer, ssd131x_timer);
	ratelimit_state_init(&core->fault.ratelimit, SSD131X_REPORT_INTERVAL, SSD131X_REPORTS);
	ratelimit_set_flags(&core->fault.ratelimit, RATELIMIT_MSG_ON_RELEASE);
	ssd131x_effects_init(&core->wanted.settings, &core->panel);
	core->wanted.effects = core->wanted.settings;
	core->wanted.contrast = core->panel.brightness;
	core->wanted.backlight_on = true;
	core->wanted.logo_active = true;
	core->logo = core->power.on;
	ssd131x_watch_init(core);

	ret = ssd131x_power_on(&core->power);
	if (ret)
		return dev_err_probe(dev, ret, "cannot switch the supplies on\n");

	if (core->logo)
		ret = ssd131x_insist(core, ssd131x_ctrl_resync, SSD131X_TRIES, SSD131X_ANSWER_MS);
	else
		ret = ssd131x_await_chip(core);
	if (ret || !core->logo)
		ssd131x_power_off(&core->power);
	if (ret)
		return dev_err_probe(dev, ret, "no panel answers: %s\n",
				     why ?: "check the address, the wiring and the reset line");

	core->ctrl.link.failures = 0;
	return 0;
}
