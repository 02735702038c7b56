// SPDX-License-Identifier: GPL-2.0-only

#include <stdio.h>
#include <string.h>

#include "picture.h"
#include "test.h"

/* A counter through a mixing function, so that neighbouring seeds are unrelated. */
uint32_t random_next(uint32_t *state)
{
	uint32_t x = *state += 0x9e3779b9;

	x = (x ^ x >> 16) * 0x85ebca6b;
	x = (x ^ x >> 13) * 0xc2b2ae35;

	return x ^ x >> 16;
}

unsigned int random_between(uint32_t *state, unsigned int least, unsigned int most)
{
	return least + random_next(state) % ((uint64_t)most - least + 1);
}

void picture_init(struct picture *picture, unsigned int width, unsigned int height)
{
	if (width > PICTURE_MAX || height > PICTURE_MAX)
		fail("a picture of %ux%u is too large", width, height);

	*picture = (struct picture){ .width = width, .height = height };
}

void picture_rect(struct picture *picture, int x, int y, int width, int height, bool lit)
{
	int right = x + width < (int)picture->width ? x + width : (int)picture->width;
	int left = x < 0 ? 0 : x;

	for (int row = y < 0 ? 0 : y; row < y + height && row < (int)picture->height; row++)
		if (left < right)
			memset(&picture->pixel[row][left], lit, right - left);
}

void picture_fill(struct picture *picture, bool lit)
{
	picture_rect(picture, 0, 0, picture->width, picture->height, lit);
}

void picture_border(struct picture *picture)
{
	picture_fill(picture, true);
	picture_rect(picture, 1, 1, (int)picture->width - 2, (int)picture->height - 2, false);
}

void picture_corner(struct picture *picture)
{
	picture_fill(picture, false);
	picture_rect(picture, 0, 0, 11, 1, true);
	picture_rect(picture, 0, 0, 1, 6, true);
	picture_rect(picture, 2, 2, 3, 2, true);
}

void picture_random(struct picture *picture, uint32_t seed)
{
	uint32_t bits = 0;

	for (unsigned int y = 0; y < picture->height; y++) {
		for (unsigned int x = 0; x < picture->width; x++) {
			bits = x % 32 ? bits >> 1 : random_next(&seed);
			picture->pixel[y][x] = bits & 1;
		}
	}
}

void picture_invert(struct picture *picture)
{
	for (unsigned int y = 0; y < picture->height; y++)
		for (unsigned int x = 0; x < picture->width; x++)
			picture->pixel[y][x] ^= 1;
}

void picture_turn(struct picture *picture, unsigned int degrees)
{
	for (unsigned int turns = degrees / 90 % 4; turns; turns--) {
		struct picture old = *picture;

		picture_init(picture, old.height, old.width);
		for (unsigned int y = 0; y < old.height; y++)
			for (unsigned int x = 0; x < old.width; x++)
				picture->pixel[x][old.height - 1 - y] = old.pixel[y][x];
	}
}

bool picture_equal(const struct picture *a, const struct picture *b)
{
	if (a->width != b->width || a->height != b->height)
		return false;

	for (unsigned int y = 0; y < a->height; y++)
		if (memcmp(a->pixel[y], b->pixel[y], a->width))
			return false;

	return true;
}

void picture_print(const char *title, const struct picture *picture)
{
	static const char *const halves[] = { " ", "\u2580", "\u2584", "\u2588" };

	note("%s (%ux%u):", title, picture->width, picture->height);
	for (unsigned int y = 0; y < picture->height; y += 2) {
		fputs("# |", stdout);
		for (unsigned int x = 0; x < picture->width; x++) {
			bool lower = y + 1 < picture->height && picture->pixel[y + 1][x];

			fputs(halves[!!picture->pixel[y][x] + 2 * lower], stdout);
		}
		puts("|");
	}
}

void expect_picture(const struct picture *seen, const struct picture *wanted)
{
	unsigned int count = 0, first_x = 0, first_y = 0;
	struct picture difference;

	if (picture_equal(seen, wanted))
		return;

	picture_print("expected", wanted);
	picture_print("seen", seen);
	if (seen->width != wanted->width || seen->height != wanted->height)
		fail("the sizes differ");

	picture_init(&difference, seen->width, seen->height);
	for (unsigned int y = 0; y < seen->height; y++) {
		for (unsigned int x = 0; x < seen->width; x++) {
			difference.pixel[y][x] = seen->pixel[y][x] != wanted->pixel[y][x];
			if (difference.pixel[y][x] && !count++) {
				first_x = x;
				first_y = y;
			}
		}
	}
	picture_print("difference", &difference);
	fail("%u pixels differ, the first at x = %u, y = %u", count, first_x, first_y);
}

static void pack_row(const uint8_t *pixel, unsigned int width, enum layout layout, uint8_t *row)
{
	uint32_t wide[PICTURE_MAX];
	uint16_t narrow[PICTURE_MAX];

	switch (layout) {
	case LAYOUT_32:
		for (unsigned int x = 0; x < width; x++)
			wide[x] = pixel[x] ? 0xffffff : 0;
		memcpy(row, wide, width * sizeof(*wide));
		break;
	case LAYOUT_16:
		for (unsigned int x = 0; x < width; x++)
			narrow[x] = pixel[x] ? 0xffff : 0;
		memcpy(row, narrow, width * sizeof(*narrow));
		break;
	case LAYOUT_8:
		for (unsigned int x = 0; x < width; x++)
			row[x] = pixel[x] ? 0xff : 0;
		break;
	case LAYOUT_1_LSB:
	case LAYOUT_1_MSB:
		for (unsigned int left = 0; left < width; left += 8) {
			uint8_t byte = 0;

			for (unsigned int i = 0; i < 8 && left + i < width; i++)
				byte |= !!pixel[left + i] << (layout == LAYOUT_1_LSB ? i : 7 - i);
			row[left / 8] = byte;
		}
		break;
	}
}

void picture_pack(const struct picture *picture, enum layout layout, void *memory, size_t pitch)
{
	for (unsigned int y = 0; y < picture->height; y++)
		pack_row(picture->pixel[y], picture->width, layout, (uint8_t *)memory + y * pitch);
}
