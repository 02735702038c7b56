/* SPDX-License-Identifier: GPL-2.0-only */
/* The inside of the core, which no front end includes. */
#ifndef SSD131X_STATE_H
#define SSD131X_STATE_H

#include <linux/mutex.h>
#include <linux/ratelimit.h>
#include <linux/workqueue.h>

#include "core.h"
#include "ctrl.h"
#include "power.h"

/* What the panel should do: the sum of all wishes. */
struct ssd131x_wanted {
	struct ssd131x_image picture;	/* in the glass's orientation */
	bool drawn;			/* a picture has yet to reach the chip */
	bool changed;			/* and it differs from the one before */
	bool active;			/* the CRTC is */
	bool logo_active;		/* stands in for that while there is a logo */
	bool backlight_on;
	bool stopped;			/* suspended, shut down or unbound */
	u8 contrast;
	bool light_stated;		/* a logo no longer keeps the firmware's brightness */
	struct ssd131x_effects settings;	/* as they were written */
	struct ssd131x_override override;
	struct ssd131x_effects effects;	/* those two together, as of the last wish */
	bool on;			/* the verdict, as of the last wish */
	ktime_t idle_since;		/* when there was last something new to see */
};

/* What the chip holds: a record of what was sent, since it cannot be read. */
struct ssd131x_held {
	bool dark;			/* the display has been switched off */
	bool pump_in_doubt;		/* more than a refresh can mend */
	bool known;			/* the rest can be trusted */
	ktime_t known_since;		/* when all of it was last written */
	struct ssd131x_ram ram;
	ktime_t written_at;		/* when the last write to the RAM ended */
	ktime_t settled_at;		/* when the last start line must have acted */
	struct ssd131x_vector offset;	/* of the picture in its orbit */
	u8 contrast;
	struct ssd131x_effects effects;
};

/* An outage: a run of failed attempts to reach the chip. */
struct ssd131x_fault {
	unsigned int attempts;			/* 0 while all is well */
	ktime_t since;
	ktime_t retry_at;
	bool reported;				/* so the log should hear of the end */
	struct ratelimit_state ratelimit;	/* keeps a loose wire from flooding the log */
};

/* What is known of the status bit that says that the display is off. */
enum ssd131x_trust {
	SSD131X_UNTRIED,
	SSD131X_SAID_OFF,	/* and has yet to say on */
	SSD131X_FOLLOWS,
	SSD131X_USELESS,
};

struct ssd131x_watch {
	enum ssd131x_trust trust;
	ktime_t read_at;
	struct ratelimit_state alarms;
};

struct ssd131x_core {
	struct device *dev;
	int card;			/* the DRM device's number, for the tracepoint */
	struct ssd131x_panel panel;
	struct delayed_work timer;	/* looks again when something is due */

	/*
	 * Guards all below, and with it the bus and the supplies. Those are gone
	 * after unbind, and so not touched once wanted.stopped is set.
	 */
	struct mutex lock;
	bool logo;			/* see logo.c */
	struct ssd131x_wanted wanted;
	struct ssd131x_held held;
	struct ssd131x_ctrl ctrl;
	struct ssd131x_power power;
	struct ssd131x_fault fault;
	struct ssd131x_watch watch;
	bool waiting;			/* the update goes on at held.settled_at */
	unsigned int finished;		/* counts the attempts that left none waiting */
	unsigned int update_bytes;	/* sent so far in this update */
	struct ssd131x_stats stats;
	struct ssd131x_image scan;	/* work space */
	struct ssd131x_plan plan;	/* work space */
};

/*
 * All of these but ssd131x_state_init() need the lock. ssd131x_sync() and
 * ssd131x_await() let go of it while they wait.
 */

/* core.c */
void ssd131x_core_note_wish(struct ssd131x_core *core);

/* state.c */
int ssd131x_state_init(struct ssd131x_core *core);
void ssd131x_sync(struct ssd131x_core *core);
void ssd131x_await(struct ssd131x_core *core);

/* update.c */
int ssd131x_update(struct ssd131x_core *core, ktime_t now);

/* fault.c */
void ssd131x_fault_record(struct ssd131x_core *core, int result, ktime_t began);

/* watch.c */
void ssd131x_watch_init(struct ssd131x_core *core);
void ssd131x_watch_dark(struct ssd131x_core *core);
void ssd131x_watch_lit(struct ssd131x_core *core);
ktime_t ssd131x_watch_due(const struct ssd131x_core *core);
bool ssd131x_watch_doubts(struct ssd131x_core *core, ktime_t now);

/* logo.c */
int ssd131x_logo_update(struct ssd131x_core *core, bool lit);
bool ssd131x_logo_end(struct ssd131x_core *core);

#endif
