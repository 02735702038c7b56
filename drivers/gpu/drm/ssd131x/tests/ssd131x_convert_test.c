// SPDX-License-Identifier: GPL-2.0-only

#include "ssd131x_test.h"

/* The code is pure, so a copy under other names spares the driver any export. */
#define ssd131x_convert	ssd131x_test_convert
#define ssd131x_compose	ssd131x_test_compose
#include "../pixels/convert.c"

#define MAX_ROWS	10

static struct ssd131x_image *new_image(struct kunit *test)
{
	struct ssd131x_image *image = kunit_kzalloc(test, sizeof(*image), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, image);

	return image;
}

/* @rows show the top left corner, with '#' for a 1. All other bits must be @rest. */
static void expect_rows(struct kunit *test, const struct ssd131x_image *image,
			const char * const *rows, bool rest)
{
	char seen[SSD131X_MAX_COLS + 1], expected[SSD131X_MAX_COLS + 1];
	unsigned int x, y;

	seen[SSD131X_MAX_COLS] = '\0';
	expected[SSD131X_MAX_COLS] = '\0';

	for (y = 0; y < SSD131X_MAX_PAGES * SSD131X_PAGE_ROWS; y++) {
		memset(expected, rest ? '#' : '.', SSD131X_MAX_COLS);
		if (y < MAX_ROWS && rows[y])
			memcpy(expected, rows[y], strnlen(rows[y], SSD131X_MAX_COLS));
		for (x = 0; x < SSD131X_MAX_COLS; x++)
			seen[x] = image->bytes[y / 8][x] & BIT(y % 8) ? '#' : '.';
		KUNIT_EXPECT_STREQ_MSG(test, seen, expected, "row %u", y);
	}
}

static const struct colour_case {
	const char *name;
	u32 format;
	u8 pixel[4];
	bool lit;
	unsigned int ordered;	/* lit of 64 */
} colour_cases[] = {
	{ "xrgb black, x set", DRM_FORMAT_XRGB8888, { 0, 0, 0, 255 }, false, 0 },
	{ "xrgb white", DRM_FORMAT_XRGB8888, { 255, 255, 255 }, true, 64 },
	{ "xrgb grey 127", DRM_FORMAT_XRGB8888, { 127, 127, 127 }, false, 32 },
	{ "xrgb grey 128", DRM_FORMAT_XRGB8888, { 128, 128, 128 }, true, 32 },
	{ "xrgb red", DRM_FORMAT_XRGB8888, { 0, 0, 255 }, true, 19 },
	{ "xrgb green", DRM_FORMAT_XRGB8888, { 0, 255, 0 }, true, 37 },
	{ "xrgb blue", DRM_FORMAT_XRGB8888, { 255, 0, 0 }, true, 7 },
	{ "rgb565 black", DRM_FORMAT_RGB565, { 0x00, 0x00 }, false, 0 },
	{ "rgb565 white", DRM_FORMAT_RGB565, { 0xff, 0xff }, true, 64 },
	{ "rgb565 just under half", DRM_FORMAT_RGB565, { 0xef, 0x7b }, false, 31 },
	{ "rgb565 red", DRM_FORMAT_RGB565, { 0x00, 0xf8 }, true, 19 },
	{ "rgb565 green", DRM_FORMAT_RGB565, { 0xe0, 0x07 }, true, 37 },
	{ "rgb565 blue", DRM_FORMAT_RGB565, { 0x1f, 0x00 }, true, 7 },
	{ "r8 64", DRM_FORMAT_R8, { 64 }, false, 16 },
	{ "r8 127", DRM_FORMAT_R8, { 127 }, false, 32 },
	{ "r8 128", DRM_FORMAT_R8, { 128 }, true, 32 },
	{ "r8 white", DRM_FORMAT_R8, { 255 }, true, 64 },
	{ "r1 set", DRM_FORMAT_R1, { 0xff }, true, 64 },
};

NAMED_CASES(colour);

static void colours_light_their_share_of_pixels(struct kunit *test)
{
	const struct colour_case *c = test->param_value;
	unsigned int size = c->format == DRM_FORMAT_XRGB8888 ? 4 :
			    c->format == DRM_FORMAT_RGB565 ? 2 : 1;
	const struct ssd131x_layout layout = { .width = 8, .height = 8 };
	const struct drm_rect all = { 0, 0, 8, 8 };
	struct ssd131x_image *image = new_image(test);
	u8 row[1 + 8 * 4];
	/* Every row is the same one, at an odd address. */
	const struct ssd131x_source source = { row + 1, 0, c->format };
	unsigned int i;

	for (i = 0; i < 8; i++)
		memcpy(row + 1 + i * size, c->pixel, size);

	ssd131x_convert(image, &layout, &source, &all, SSD131X_DITHER_NONE);
	KUNIT_EXPECT_EQ(test, hweight64(image->words[0][0]), c->lit ? 64 : 0);
	ssd131x_convert(image, &layout, &source, &all, SSD131X_DITHER_ORDERED);
	KUNIT_EXPECT_EQ(test, hweight64(image->words[0][0]), c->ordered);
}

/* An F of 3 by 5, from column 6 and row 1 on, in a surround that must not show. */
static const u8 letter[] = {
	0xff, 0xff,
	0xff, 0xff,
	0xfe, 0x7f,
	0xff, 0x7f,
	0xfe, 0x7f,
	0xfe, 0x7f,
	0xff, 0xff,
};

static const struct ssd131x_source letter_source = { letter, 2, DRM_FORMAT_R1, 6, 1 };

static const struct rotation_case {
	const char *name;
	struct ssd131x_layout layout;
	const char *rows[MAX_ROWS];
} rotation_cases[] = {
	{ "0", { 3, 5, .rotation = 0 }, { "###", "#..", "##.", "#..", "#.." } },
	{ "90", { 5, 3, .rotation = 90 }, { "#####", "..#.#", "....#" } },
	{ "180", { 3, 5, .rotation = 180 }, { "..#", "..#", ".##", "..#", "###" } },
	{ "270", { 5, 3, .rotation = 270 }, { "#....", "#.#..", "#####" } },
};

NAMED_CASES(rotation);

static void the_picture_turns_against_the_glass(struct kunit *test)
{
	const struct rotation_case *c = test->param_value;
	const struct drm_rect beyond = { 0, 0, 1000, 1000 };
	struct ssd131x_image *image = new_image(test);

	ssd131x_convert(image, &c->layout, &letter_source, &beyond, SSD131X_DITHER_NONE);
	expect_rows(test, image, c->rows, false);
}

static void only_damage_is_converted_and_a_change_is_reported(struct kunit *test)
{
	static const char * const rows[MAX_ROWS] = { ".#", "..", ".#" };
	const struct drm_rect column = { 1, 2, 2, 3 }, none = { 0, 2, 3, 2 };
	const struct ssd131x_layout *layout = &rotation_cases[0].layout;
	struct ssd131x_image *image = new_image(test);

	KUNIT_EXPECT_FALSE(test, ssd131x_convert(image, layout, &letter_source, &none,
						 SSD131X_DITHER_NONE));
	KUNIT_EXPECT_TRUE(test, ssd131x_convert(image, layout, &letter_source, &column,
						SSD131X_DITHER_NONE));
	KUNIT_EXPECT_FALSE(test, ssd131x_convert(image, layout, &letter_source, &column,
						 SSD131X_DITHER_NONE));
	expect_rows(test, image, rows, false);
}

static const struct compose_case {
	const char *name;
	struct ssd131x_layout layout;
	int dx, dy;
	bool fill;
	const char *rows[MAX_ROWS];
} compose_cases[] = {
	{ "at home", { 3, 5 }, 0, 0, false, { "###", "#..", "##.", "#..", "#.." } },
	{ "at an offset", { 3, 2, 2, 8 }, 0, 0, false, { [8] = "..###", "..#.." } },
	{ "off the bottom right", { 3, 5 }, 1, 2, false, { [2] = ".##", ".#.", ".##" } },
	{ "off the top left", { 3, 5, 1 }, -1, -2, false, { ".#" } },
	{ "into the next page", { 3, 10 }, 0, 5, false,
	  { [5] = "###", "#..", "##.", "#..", "#.." } },
	{ "right off the glass", { 1, 1 }, 2, 2, false, {} },
	{ "among ones", { 3, 5, 1 }, 0, -2, true, { "###.", "##..", "##.." } },
};

NAMED_CASES(compose);

static void the_picture_is_placed_and_clipped(struct kunit *test)
{
	static const u8 columns[] = { 0x1f, 0x05, 0x01 };
	const struct compose_case *c = test->param_value;
	struct ssd131x_image *picture = new_image(test);
	struct ssd131x_image *scan = new_image(test);

	memcpy(picture->bytes[0], columns, sizeof(columns));
	memset(scan, 0x5a, sizeof(*scan));
	ssd131x_compose(scan, picture, &c->layout, c->dx, c->dy, c->fill);
	expect_rows(test, scan, c->rows, c->fill);
}

static struct kunit_case ssd131x_convert_cases[] = {
	KUNIT_CASE_PARAM(colours_light_their_share_of_pixels, colour_gen_params),
	KUNIT_CASE_PARAM(the_picture_turns_against_the_glass, rotation_gen_params),
	KUNIT_CASE(only_damage_is_converted_and_a_change_is_reported),
	KUNIT_CASE_PARAM(the_picture_is_placed_and_clipped, compose_gen_params),
	{}
};

static struct kunit_suite ssd131x_convert_suite = {
	.name = "ssd131x_convert",
	.test_cases = ssd131x_convert_cases,
};

kunit_test_suite(ssd131x_convert_suite);

MODULE_DESCRIPTION("KUnit tests of the SSD131x driver's pixel conversion");
MODULE_LICENSE("GPL");
