// SPDX-License-Identifier: GPL-2.0-only
/*
 * Draws through KMS in R1, the format with one bit for each pixel: a diagonal line,
 * and after Enter a second one. Another Enter ends it. It needs libdrm-dev.
 *
 *	cc -o cross kms.c $(pkg-config --cflags --libs libdrm)
 *	./cross /dev/ssd131x/1-003c-card
 */
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>

#include <drm_fourcc.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

/* Older versions of libdrm lack this name. */
#ifndef DRM_FORMAT_R1
#define DRM_FORMAT_R1 fourcc_code('R', '1', ' ', ' ')
#endif

struct buffer {
	uint32_t id, pitch;
	uint8_t *bytes;
};

/* The buffer starts dark. */
static struct buffer create_buffer(int card, uint32_t width, uint32_t height)
{
	uint32_t handles[4] = { 0 }, pitches[4] = { 0 }, offsets[4] = { 0 };
	struct buffer buffer;
	uint64_t size, place;

	if (drmModeCreateDumbBuffer(card, width, height, 1, 0, handles, pitches, &size) ||
	    drmModeMapDumbBuffer(card, handles[0], &place) ||
	    drmModeAddFB2(card, width, height, DRM_FORMAT_R1, handles, pitches, offsets,
			  &buffer.id, 0))
		err(1, "cannot create a buffer in R1");

	buffer.pitch = pitches[0];
	buffer.bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, card, place);
	if (buffer.bytes == MAP_FAILED)
		err(1, "cannot map the buffer");

	return buffer;
}

/* R1 has the leftmost pixel in bit 7, where the 1-bit framebuffer has it in bit 0. */
static void light(const struct buffer *buffer, int x, int y)
{
	buffer->bytes[y * buffer->pitch + x / 8] |= 0x80 >> (x % 8);
}

int main(int argc, char **argv)
{
	drmModeConnector *connector;
	drmModeRes *resources;
	struct buffer buffer;
	int card, width, height;

	if (argc != 2)
		errx(2, "usage: cross CARD");
	card = open(argv[1], O_RDWR);
	if (card < 0)
		err(1, "%s", argv[1]);

	/* A panel has one connector, one CRTC and one mode. */
	resources = drmModeGetResources(card);
	if (!resources || !resources->count_connectors)
		errx(1, "%s is not a panel's card", argv[1]);
	connector = drmModeGetConnector(card, resources->connectors[0]);
	if (!connector || !connector->count_modes)
		errx(1, "%s has no mode", argv[1]);
	width = connector->modes[0].hdisplay;
	height = connector->modes[0].vdisplay;

	buffer = create_buffer(card, width, height);
	for (int x = 0; x < width; x++)
		light(&buffer, x, x * height / width);
	if (drmModeSetCrtc(card, resources->crtcs[0], buffer.id, 0, 0,
			   &connector->connector_id, 1, &connector->modes[0]))
		err(1, "cannot set the mode");
	getchar();

	/*
	 * Nothing scans the buffer out, so the driver must be told of new drawing. It
	 * finds the pixels that changed by itself, and needs no rectangles.
	 */
	for (int x = 0; x < width; x++)
		light(&buffer, x, height - 1 - x * height / width);
	if (drmModeDirtyFB(card, buffer.id, NULL, 0))
		err(1, "cannot show the drawing");
	getchar();

	/* The picture goes when the card is closed. */
	return 0;
}
