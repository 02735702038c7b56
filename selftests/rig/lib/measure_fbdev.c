// SPDX-License-Identifier: GPL-2.0-only
/* One write() for each frame: of the whole picture to /dev/fbN, or of text to its console. */

#include "measure.h"

static uint32_t memory[PICTURE_MAX * PICTURE_MAX];
static struct console *console;
static const char *text;
static struct fb *fb;

static void fbdev_open(const struct play *play)
{
	fb = panel_fb(play->panel);
}

static void fbdev_prepare(const struct play *play, unsigned int frame)
{
	panel_picture(play->panel, &play->frames[frame]);
	play->scene->draw(&play->frames[frame], frame);
	picture_pack(&play->frames[frame], fb_layout(fb), memory, fb->fix.line_length);
}

static void fbdev_send(const struct play *play, unsigned int frame)
{
	expect_ok(pwrite(fb->fd, memory, fb->fix.line_length * fb->var.yres, 0));
}

const struct client fbdev_client = { fbdev_open, fbdev_prepare, fbdev_send };

static void text_open(const struct play *play)
{
	console = console_open(play->panel);
}

static void text_prepare(const struct play *play, unsigned int frame)
{
	text = play->scene->print(console->columns, frame);
}

static void text_send(const struct play *play, unsigned int frame)
{
	expect_ok(write(console->fd, text, strlen(text)));
}

static void text_finish(const struct play *play, unsigned int frame)
{
	panel_picture(play->panel, &play->frames[frame]);
	console_picture(console, NULL, &play->frames[frame]);
}

const struct client console_client = { text_open, text_prepare, text_send, text_finish };

struct figures measure_scene(struct panel *panel, const struct scene *scene, bool judged)
{
	static struct picture frames[SCENE_FRAMES + 1];
	const struct play play = { NULL, scene, panel, frames, .judged = judged };

	console_keep_writes_whole();

	return measure(&play, scene->print ? &console_client : &fbdev_client);
}
