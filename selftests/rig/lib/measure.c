// SPDX-License-Identifier: GPL-2.0-only
/* Playing a scene on a bus that takes as long as a real one, in the guest's virtual time. */

#include <linux/perf_event.h>
#include <sys/param.h>
#include <sys/syscall.h>

#include "film.h"
#include "measure.h"

/* The guest has one CPU, and each instruction of any task or interrupt takes a nanosecond. */
uint64_t cpu_ns(void)
{
	struct perf_event_attr attr = {
		.size = sizeof(attr),
		.type = PERF_TYPE_HARDWARE,
		.config = PERF_COUNT_HW_INSTRUCTIONS,
	};
	static int counter = -1;
	uint64_t count;

	if (!kernel_is("6.12"))
		return 0;
	if (counter < 0)
		counter = expect_ok(syscall(SYS_perf_event_open, &attr, -1, 0, -1, 0));
	expect_eq(expect_ok(read(counter, &count, sizeof(count))), sizeof(count));

	return count;
}

/* What the guest spends on as many frames' sleep with nothing drawn. */
static uint64_t idle_cpu_ns(unsigned int frame_ms)
{
	uint64_t start = cpu_ns(), now = start;

	for (unsigned int frame = 0; frame < SCENE_FRAMES; frame++) {
		sleep_ms(frame_ms);
		now = cpu_ns();
	}

	return now - start;
}

struct moves {
	unsigned int start_line, count;
	uint64_t sent, total_ns;
};

static void time_move(struct model *model, const __u8 *bytes, size_t count, void *data)
{
	unsigned int start_line = model_state(model)->reg.start_line;
	struct moves *moves = data;

	if (start_line == moves->start_line)
		return;
	moves->start_line = start_line;
	moves->total_ns += model_now(model) - moves->sent;
	moves->count++;
}

struct figures measure(const struct play *play, const struct client *client)
{
	struct panel *panel = play->panel;
	unsigned int frame_ms = play->frame_ms ?: SCENE_FRAME_MS;
	double clocks = 0, messages = 0, glass = 0, longest = 0, cpu = 0;
	struct judge *judge = NULL;
	struct moves moves = { };
	const struct model_hooks hooks = { .command = time_move, .data = &moves };

	client->open(play);
	board_set(panel->board, "realtime", 1);

	for (unsigned int frame = 0; frame <= SCENE_FRAMES; frame++) {
		uint64_t start, used;
		struct model_counts counts;

		test_context("frame %u of %s", frame, play->scene->name);
		client->prepare(play, frame);

		/* No fsync(): a driver must find for itself where one picture ends. */
		used = cpu_ns();
		start = now_ns();
		client->send(play, frame);
		sleep_ms(frame_ms);
		used = cpu_ns() - used;

		if (client->finish)
			client->finish(play, frame);
		if (judge)
			judge_expect(judge, &play->frames[frame], start);
		moves.sent = start;
		expect_glass_within(panel, &play->frames[frame], frame ? 0 : 2000);
		counts = panel_traffic(panel);
		if (!frame) {
			moves.start_line = model_state(panel->model)->reg.start_line;
			model_set_hooks(panel->model, &hooks);
			if (play->judged)
				judge = judge_panel(panel);
			continue;
		}

		clocks += counts.clocks;
		messages += counts.messages;
		cpu += used;
		if (counts.messages) {
			glass += counts.last_byte - start;
			longest = MAX(longest, counts.last_byte - start);
		}
	}

	model_set_hooks(panel->model, NULL);
	if (judge)
		judge_finish(judge);
	cpu -= idle_cpu_ns(frame_ms);
	if (client->close)
		client->close();

	return (struct figures){
		.clocks = clocks / SCENE_FRAMES,
		.messages = messages / SCENE_FRAMES,
		.glass_us = glass / SCENE_FRAMES / 1000,
		.longest_us = longest / 1000,
		.move_us = moves.count ? moves.total_ns / 1000.0 / moves.count : 0,
		.cpu_us = cpu / SCENE_FRAMES / 1000,
		.judge = judge,
	};
}
