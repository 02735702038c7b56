// SPDX-License-Identifier: GPL-2.0-only
/* Playing a scene on a bus that takes as long as a real one, in the guest's virtual time. */

#include <linux/perf_event.h>
#include <sys/syscall.h>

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
static uint64_t idle_cpu_ns(void)
{
	uint64_t start = cpu_ns(), now = start;

	for (unsigned int frame = 0; frame < SCENE_FRAMES; frame++) {
		sleep_ms(SCENE_FRAME_MS);
		now = cpu_ns();
	}

	return now - start;
}

struct figures measure(const struct play *play, const struct client *client)
{
	struct panel *panel = play->panel;
	double clocks = 0, glass = 0, cpu = 0;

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
		sleep_ms(SCENE_FRAME_MS);
		used = cpu_ns() - used;

		if (client->finish)
			client->finish(play, frame);
		expect_glass_within(panel, &play->frames[frame], frame ? 0 : 2000);
		counts = panel_traffic(panel);
		if (!frame)
			continue;

		clocks += counts.clocks;
		cpu += used;
		if (counts.messages)
			glass += model_now(panel->model) - start;
	}

	cpu -= idle_cpu_ns();
	if (client->close)
		client->close();

	return (struct figures){ clocks / SCENE_FRAMES, glass / SCENE_FRAMES / 1000,
				 cpu / SCENE_FRAMES / 1000 };
}
