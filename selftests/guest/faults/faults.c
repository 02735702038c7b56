// SPDX-License-Identifier: GPL-2.0-only
/*
 * A transfer fails at each position of each sequence in turn. Within a second,
 * and with no new drawing, the chip must be where it would have been anyway.
 */

#include "lib/harness.h"

#define RECOVERY_MS	1000
#define MAX_TRANSFERS	128

struct transfer {
	unsigned int words;
	bool data;
};

struct trial {
	struct panel *panel;
	struct picture before, after;
	bool sampled;		/* spoil each transfer in only one way */

	/* The transfers since the sequence began */
	struct transfer sent[MAX_TRANSFERS];
	unsigned int count;
	uint64_t ram_bytes;
	uint64_t last_failure, last_event;
};

struct sequence {
	/* Brings the panel to where the sequence starts. */
	void (*prepare)(struct trial *trial);
	void (*run)(struct trial *trial);
	/* Judges the outcome, without causing traffic. */
	void (*check)(struct trial *trial);
};

struct fault {
	enum stub_fault kind;
	unsigned int transfer, words, repeats;
};

static void record(struct model *model, const struct model_event *event, void *data)
{
	uint64_t ram_bytes = model_counts(model)->ram_bytes;
	struct trial *trial = data;

	trial->last_event = event->end > event->time ? event->end : event->time;
	if (event->type != MODEL_EVENT_I2C && event->type != MODEL_EVENT_I2C_NAK &&
	    event->type != MODEL_EVENT_SPI)
		return;

	if (event->failed || event->type == MODEL_EVENT_I2C_NAK)
		trial->last_failure = event->end;
	if (trial->count < MAX_TRANSFERS)
		trial->sent[trial->count] = (struct transfer){
			event->count, ram_bytes != trial->ram_bytes
		};
	trial->count++;
	trial->ram_bytes = ram_bytes;
}

/* @fault is NULL for a rehearsal. */
static void play(struct trial *trial, const struct sequence *sequence, const struct fault *fault)
{
	static const char *const kinds[] = { "refused", "timed out", "cut" };
	struct panel *panel = trial->panel;

	sequence->prepare(trial);
	panel_drain(panel);
	model_clear_violations(panel->model);
	trial->count = 0;
	trial->last_failure = 0;

	if (fault) {
		test_context("transfer %u %s after %u words, %u times over", fault->transfer,
			     kinds[fault->kind], fault->words, fault->repeats);
		board_fault(panel->board, fault->kind, fault->transfer, fault->repeats,
			    fault->words);
	}

	sequence->run(trial);
	sleep_ms(2 * RECOVERY_MS);
	board_heal(panel->board);
	panel_drain(panel);
	sequence->check(trial);

	if (fault) {
		expect(trial->last_failure, "the sequence ended before the fault");
		expect_eq(trial->sent[fault->transfer].words, fault->words);
		expect_range((trial->last_event - trial->last_failure) / NS_PER_MS, 0, RECOVERY_MS);
	}
}

static unsigned int spoil_transfer(struct trial *trial, const struct sequence *sequence,
				   unsigned int index, struct transfer transfer,
				   const struct model_registers *wanted)
{
	struct fault faults[3 + 256] = {
		{ STUB_FAULT_REFUSE, index, 0, 1 },
		/* The second one hits the recovery. */
		{ STUB_FAULT_TIMEOUT, index, transfer.words / 2, 2 },
		{ STUB_FAULT_CUT, index, transfer.words, 1 },
	};
	unsigned int step = transfer.data ? transfer.words / 2 : 1;
	unsigned int count = 3;

	for (unsigned int words = 1; words < transfer.words; words += step)
		faults[count++] = (struct fault){ STUB_FAULT_CUT, index, words, 1 };

	if (trial->sampled) {
		faults[0] = faults[(index + trial->panel->desc.module.bus) % 3];
		count = 1;
	}

	for (unsigned int i = 0; i < count; i++) {
		play(trial, sequence, &faults[i]);
		if (wanted->display_on)
			expect_registers(trial->panel, wanted);
	}

	return count;
}

static void sweep(struct trial *trial, const struct sequence *sequence)
{
	const struct fault first = { STUB_FAULT_REFUSE, 0, 0, 1 };
	struct model_registers wanted;
	struct transfer script[MAX_TRANSFERS];
	unsigned int length, faults = 0;

	/* What the planner sends depends on the past, which for all the others is a recovery. */
	play(trial, sequence, &first);
	test_context("no fault");
	play(trial, sequence, NULL);
	wanted = panel_registers(trial->panel);
	length = trial->count;
	expect_range(length, 1, MAX_TRANSFERS);
	memcpy(script, trial->sent, sizeof(script));
	play(trial, sequence, &first);

	for (unsigned int i = 0; i < length; i++)
		faults += spoil_transfer(trial, sequence, i, script[i], &wanted);
	note("%u faults in %u transfers", faults, length);
}

static struct trial *trial_new(const struct wiring *wiring)
{
	struct trial *trial = allocate(sizeof(*trial));
	const struct model_hooks hooks = { .after_event = record, .data = trial };

	test_timeout(3600);
	/* It would hide a recovery that went wrong. */
	param_set("ssd131x", "refresh_secs", "0");
	if (!least_build())
		param_set("ssd131x", "fbdev_bpp", "1");

	trial->panel = wiring_plug(wiring);
	trial->panel->faulty = true;
	model_set_hooks(trial->panel->model, &hooks);

	panel_picture(trial->panel, &trial->before);
	picture_random(&trial->before, 1);
	trial->after = trial->before;
	panel_show(trial->panel, &trial->before);

	return trial;
}

static struct trial *trial_sampled(const struct wiring *wiring)
{
	struct trial *trial = trial_new(wiring);

	trial->sampled = !getenv("EVERY_BYTE");

	return trial;
}

static void nothing(struct trial *trial)
{
}

static void draw_before(struct trial *trial)
{
	fb_write(panel_fb(trial->panel), &trial->before);
	fb_sync(panel_fb(trial->panel));
	expect_glass(trial->panel, &trial->before);
	/* Pictures that come any faster are not shifted. */
	sleep_ms(100);
}

static void draw_after(struct trial *trial)
{
	fb_write(panel_fb(trial->panel), &trial->after);
}

static void shows_after(struct trial *trial)
{
	expect_glass(trial->panel, &trial->after);
}

static void is_dark(struct trial *trial)
{
	expect_powered_down(trial->panel);
}

static void blank(struct trial *trial)
{
	fb_blank(panel_fb(trial->panel), true);
	fb_sync(panel_fb(trial->panel));
}

static void unblank(struct trial *trial)
{
	fb_blank(panel_fb(trial->panel), false);
	fb_sync(panel_fb(trial->panel));
}

static void unbind(struct trial *trial)
{
	panel_unbind(trial->panel);
}

static void bind(struct trial *trial)
{
	expect(panel_try_bind(trial->panel), "the probe failed");
}

TEST_EACH(probe_gets_past_any_fault, wirings)
{
	sweep(trial_new(row), &(struct sequence){ unbind, bind, is_dark });
}

TEST_EACH(start_up_recovers_from_any_fault, wirings)
{
	sweep(trial_new(row), &(struct sequence){ blank, unblank, shows_after });
}

static const struct sequence update = { draw_before, draw_after, shows_after };

TEST_EACH(update_recovers_from_any_fault, wirings)
{
	struct trial *trial = trial_new(row);

	picture_rect(&trial->after, 3, 2, 9, 4, true);
	picture_rect(&trial->after, 40, 10, 20, 20, false);
	sweep(trial, &update);
}

static const struct wiring no_reset[] = {
	{ "ssd1315", SSD1315_128X64, MODEL_I2C, 0 },
	{ "ssd1317", SSD1317_128X96, MODEL_SPI4, 0 },
};

static const struct wiring scrollers[] = {
	{ "ssd1315", SSD1315_128X64, MODEL_I2C, 0 },
	{ "ssd1317", SSD1317_128X96, MODEL_SPI4, 0 },
	{ "ssd1306", ADAFRUIT_PIOLED, MODEL_I2C, 0 },
	{ "ssd1305", WAVESHARE_2IN23_HAT, MODEL_SPI4, 0 },
};

static void move_picture(struct trial *trial, unsigned int left, unsigned int up)
{
	const struct picture *from = &trial->before;

	for (unsigned int y = 0; y < from->height; y++)
		for (unsigned int x = 0; x < from->width; x++)
			trial->after.pixel[y][x] = y + up < from->height &&
						   x + left < from->width &&
						   from->pixel[y + up][x + left];
}

static void shows_after_by_start_line(struct trial *trial)
{
	shows_after(trial);
	expect_eq(panel_registers(trial->panel).start_line, 8);
}

TEST_EACH(start_line_move_recovers_from_any_fault, no_reset)
{
	struct trial *trial = trial_new(row);

	move_picture(trial, 0, 8);
	sweep(trial, &(struct sequence){ draw_before, draw_after, shows_after_by_start_line });
}

TEST_EACH(column_shift_recovers_from_any_fault, no_reset)
{
	struct trial *trial = trial_new(row);

	param_set("ssd131x", "column_shift", "1");
	move_picture(trial, 1, 0);
	sweep(trial, &update);
	expect(model_counts(trial->panel->model)->opcode[0x2d], "the picture was never shifted");
}

/* The filler completes the shift, whatever the parameter says by then. */
TEST_EACH(cut_shift_is_waited_for_after_column_shift_goes_off, no_reset)
{
	struct trial *trial = trial_new(row);
	struct model *model = trial->panel->model;

	param_set("ssd131x", "column_shift", "1");
	move_picture(trial, 1, 0);
	draw_before(trial);

	board_fault(trial->panel->board, STUB_FAULT_CUT, 0, 1, 4);
	draw_after(trial);
	fb_sync(panel_fb(trial->panel));
	param_set("ssd131x", "column_shift", "0");
	sleep_ms(RECOVERY_MS);

	shows_after(trial);
	expect(model_counts(model)->opcode[0x2d], "the picture was never shifted");
	for (size_t i = 0; i < model_violation_count(model); i++)
		expect(model_violation(model, i)->rule != 44, "RAM was written during the shift");
}

static void stop_scroll(struct trial *trial)
{
	panel_set(trial->panel, "scroll", "off");
	shows_after(trial);
}

static void start_scroll(struct trial *trial)
{
	panel_set(trial->panel, "scroll", "up-left");
}

static void is_scrolling(struct trial *trial)
{
	expect_eq(panel_registers(trial->panel).scrolling, true);
}

TEST_EACH(scroll_start_recovers_from_any_fault, scrollers)
{
	sweep(trial_new(row), &(struct sequence){ stop_scroll, start_scroll, is_scrolling });
}

static void end_scroll(struct trial *trial)
{
	panel_set(trial->panel, "scroll", "off");
}

TEST_EACH(scroll_end_recovers_from_any_fault, scrollers)
{
	sweep(trial_new(row), &(struct sequence){ start_scroll, end_scroll, shows_after });
}

static void dim(struct trial *trial)
{
	panel_set(trial->panel, "backlight/brightness", "10");
}

static void brighten(struct trial *trial)
{
	panel_set(trial->panel, "backlight/brightness", "200");
}

static void is_bright(struct trial *trial)
{
	shows_after(trial);
	expect_eq(panel_registers(trial->panel).contrast, 200);
}

TEST_EACH(brightness_recovers_from_any_fault, wirings)
{
	sweep(trial_new(row), &(struct sequence){ dim, brighten, is_bright });
}

static void light(struct trial *trial)
{
	unblank(trial);
	shows_after(trial);
}

TEST_EACH(blanking_recovers_from_any_fault, wirings)
{
	sweep(trial_new(row), &(struct sequence){ light, blank, is_dark });
}

static void suspend(struct trial *trial)
{
	suspend_devices();
}

/*
 * A suspend costs ten times as much as any other trial, and sends the same bytes
 * as blanking and start-up. So it gets the whole sweep only with EVERY_BYTE=1.
 */
TEST_EACH(suspend_and_resume_recover_from_any_fault, wirings)
{
	boot_panel_light(false);
	sweep(trial_sampled(row), &(struct sequence){ nothing, suspend, shows_after });
	boot_panel_light(true);
}

static void bind_and_draw(struct trial *trial)
{
	bind(trial);
	panel_show(trial->panel, &trial->before);
}

TEST_EACH(unbind_gets_past_any_fault, wirings)
{
	sweep(trial_new(row), &(struct sequence){ bind_and_draw, unbind, is_dark });
}

/* The cases above sweep each path of the driver. This one has each module's own bytes. */
TEST_EACH(every_module_recovers, known_modules)
{
	struct trial *trial = trial_sampled(wiring_of(row));

	picture_rect(&trial->after, 3, 2, 9, 12, true);
	sweep(trial, &update);
	sweep(trial, &(struct sequence){ blank, unblank, shows_after });
	sweep(trial, &(struct sequence){ light, blank, is_dark });
}

static struct trial *trial_on(const char *adapter)
{
	board_adapter(1, adapter);

	return trial_new(&wirings[0]);
}

TEST_EACH(every_adapter_recovers, adapters)
{
	struct trial *trial = trial_on(row->name);

	picture_rect(&trial->after, 3, 2, 70, 9, true);
	sweep(trial, &update);
	sweep(trial, &(struct sequence){ dim, brighten, is_bright });
	trial->sampled = !getenv("EVERY_BYTE");
	sweep(trial, &(struct sequence){ blank, unblank, shows_after });
	sweep(trial, &(struct sequence){ light, blank, is_dark });
}

/* Here a message that is cut is sent again, and nothing tells the driver. */
TEST(every_command_survives_being_sent_again)
{
	struct trial *trial = trial_on("designware");

	sweep(trial, &(struct sequence){ blank, unblank, shows_after });
	sweep(trial, &(struct sequence){ light, blank, is_dark });
	light(trial);
	sweep(trial, &(struct sequence){ start_scroll, end_scroll, shows_after });
	sweep(trial, &(struct sequence){ stop_scroll, start_scroll, is_scrolling });
}

/* Each chip has its own order of supplies and reset, which a fault must not upset. */
TEST_EACH(every_power_sequence_survives, chips)
{
	struct trial *trial = trial_sampled(&(struct wiring){
		row->name, row->module, MODEL_I2C, WIRE_ALL
	});

	sweep(trial, &(struct sequence){ blank, unblank, shows_after });
	sweep(trial, &(struct sequence){ light, blank, is_dark });
	sweep(trial, &(struct sequence){ unbind, bind, is_dark });
}
