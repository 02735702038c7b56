// SPDX-License-Identifier: GPL-2.0-only
/*
 * When a lit chip needs a refresh although no transfer has failed: every so often,
 * and when its status byte says that the display is off, as after a reset. Solomon
 * does not document that byte on I2C, so the bit is believed only after it has been
 * seen to follow the display. A read that fails is no error of the bus.
 */

#include <linux/moduleparam.h>

#include "state.h"

#define SSD131X_STATUS_OFF	BIT(6)
#define SSD131X_STATUS_NOBODY	0xff

/* A timer that comes a little early should not need a second look. */
#define SSD131X_POLL_MS		1000
#define SSD131X_POLL_EARLY_MS	200

#define SSD131X_ALARMS		5
#define SSD131X_ALARM_INTERVAL	(30 * HZ)

static unsigned int refresh_secs = 30;
module_param(refresh_secs, uint, 0644);
MODULE_PARM_DESC(refresh_secs,
		 "Resend registers and picture this often; 0 is never, and no polling (default: 30)");

void ssd131x_watch_init(struct ssd131x_core *core)
{
	struct ssd131x_watch *watch = &core->watch;

	watch->trust = core->ctrl.link.bus->read_status ? SSD131X_UNTRIED : SSD131X_USELESS;
	ratelimit_state_init(&watch->alarms, SSD131X_ALARM_INTERVAL, SSD131X_ALARMS);
	ratelimit_set_flags(&watch->alarms, RATELIMIT_MSG_ON_RELEASE);
}

static bool ssd131x_watch_says(struct ssd131x_core *core, bool lit)
{
	struct ssd131x_bus *bus = core->ctrl.link.bus;
	int status = bus->read_status(bus);

	core->watch.read_at = ktime_get();
	if (status < 0 || status == SSD131X_STATUS_NOBODY)
		return false;

	return lit == !(status & SSD131X_STATUS_OFF);
}

/* The display is off, and is about to go on. */
void ssd131x_watch_dark(struct ssd131x_core *core)
{
	if (core->watch.trust == SSD131X_UNTRIED && READ_ONCE(refresh_secs))
		core->watch.trust = ssd131x_watch_says(core, false) ? SSD131X_SAID_OFF :
								      SSD131X_USELESS;
}

/* The display has been switched on. The verdict lasts, so it does not rest on one bad read. */
void ssd131x_watch_lit(struct ssd131x_core *core)
{
	bool follows;

	if (core->watch.trust != SSD131X_SAID_OFF)
		return;

	follows = ssd131x_watch_says(core, true) || ssd131x_watch_says(core, true);
	core->watch.trust = follows ? SSD131X_FOLLOWS : SSD131X_USELESS;
}

/* Whether a refresh may be needed at all. One would bring back a picture that has faded out. */
static bool ssd131x_watch_applies(const struct ssd131x_core *core)
{
	return READ_ONCE(refresh_secs) && core->held.known &&
	       core->held.effects.set[SSD131X_SET_FADE] != SSD131X_FADE_OUT;
}

static ktime_t ssd131x_refresh_due(const struct ssd131x_core *core)
{
	/* It would restart a scroll. */
	if (core->held.effects.set[SSD131X_SET_SCROLL])
		return KTIME_MAX;

	return ktime_add(core->held.known_since, ktime_set(READ_ONCE(refresh_secs), 0));
}

static ktime_t ssd131x_poll_due(const struct ssd131x_core *core)
{
	if (core->watch.trust != SSD131X_FOLLOWS)
		return KTIME_MAX;

	return ktime_add_ms(core->watch.read_at, SSD131X_POLL_MS);
}

ktime_t ssd131x_watch_due(const struct ssd131x_core *core)
{
	if (!ssd131x_watch_applies(core))
		return KTIME_MAX;

	return min(ssd131x_refresh_due(core), ssd131x_poll_due(core));
}

/*
 * Returns whether the chip needs a refresh now, and polls it if that is due. One
 * that does not say that it is lit even after the refresh is never asked again.
 */
bool ssd131x_watch_doubts(struct ssd131x_core *core, ktime_t now)
{
	if (!ssd131x_watch_applies(core))
		return false;

	if (!ktime_before(now, ssd131x_refresh_due(core)))
		return true;

	if (ktime_before(ktime_add_ms(now, SSD131X_POLL_EARLY_MS), ssd131x_poll_due(core)) ||
	    ssd131x_watch_says(core, true) || !__ratelimit(&core->watch.alarms))
		return false;

	/* A reset starts a converter. Stopping it would blink a lit panel, so ask again. */
	if (!core->panel.pump_on && ssd131x_watch_says(core, false))
		core->held.pump_in_doubt = true;

	core->watch.trust = SSD131X_SAID_OFF;
	return true;
}
