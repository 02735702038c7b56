// SPDX-License-Identifier: GPL-2.0-only
/*
 * Seeded pictures, changes to them, and rules.
 */
#include "common.h"

static unsigned short state[3];

void seed_random(void)
{
	const char *text = getenv("SEED");
	u32 seed = text && *text ? strtoul(text, NULL, 0) : 1;

	state[0] = 0x330e;
	state[1] = seed;
	state[2] = seed >> 16;
}

unsigned int below(unsigned int limit)
{
	return (u64)nrand48(state) * limit >> 31;
}

unsigned int between(unsigned int low, unsigned int high)
{
	return low + below(high - low + 1);
}

bool pixel(const struct ssd131x_image *image, unsigned int x, unsigned int y)
{
	return image->bytes[y / 8][x] >> (y % 8) & 1;
}

void set_pixel(struct ssd131x_image *image, unsigned int x, unsigned int y, bool lit)
{
	if (pixel(image, x, y) != lit)
		image->bytes[y / 8][x] ^= 1 << (y % 8);
}

void print_image(const char *title, const struct ssd131x_image *image, unsigned int rows)
{
	printf("# %s:\n", title);
	for (unsigned int y = 0; y < rows; y++) {
		printf("# ");
		for (unsigned int x = 0; x < SSD131X_MAX_COLS; x++)
			putchar(pixel(image, x, y) ? '#' : '.');
		putchar('\n');
	}
}

void random_bytes(void *bytes, size_t count)
{
	while (count--)
		((u8 *)bytes)[count] = below(256);
}

static void speckle(struct ssd131x_image *image, unsigned int rows)
{
	for (unsigned int count = 1 + below(1 << below(12)); count; count--) {
		unsigned int x = below(SSD131X_MAX_COLS), y = below(rows);

		set_pixel(image, x, y, !pixel(image, x, y));
	}
}

/* A rectangle becomes dark, lit, noise or stripes, or moves by a column. */
static void patch(struct ssd131x_image *image, unsigned int rows)
{
	unsigned int x1 = below(SSD131X_MAX_COLS), y1 = below(rows);
	unsigned int x2 = min(x1 + below(2 << below(8)), SSD131X_MAX_COLS - 1);
	unsigned int y2 = min(y1 + below(8 << below(5)), rows - 1);
	unsigned int kind = below(6), period = between(2, 12);
	struct ssd131x_image old = *image;

	for (unsigned int y = y1; y <= y2; y++)
		for (unsigned int x = x1; x <= x2; x++)
			set_pixel(image, x, y,
				  kind < 2 ? kind :
				  kind == 2 ? below(2) :
				  kind == 3 ? !(x % period) :
				  pixel(&old, (kind == 4 ? x + 1 : x - 1) % SSD131X_MAX_COLS, y));
}

static void roll(struct ssd131x_image *image, unsigned int rows)
{
	unsigned int by = below(2) ? below(rows) : 5 * rows - 4 + below(9);
	struct ssd131x_image old = *image;

	for (unsigned int y = 0; y < rows; y++)
		for (unsigned int x = 0; x < SSD131X_MAX_COLS; x++)
			set_pixel(image, x, y, pixel(&old, x, (y + by) % rows));
}

void random_change(struct ssd131x_image *image, unsigned int rows)
{
	do {
		unsigned int kind = below(16);

		if (kind == 0)
			memset(image, 0, sizeof(*image));
		else if (kind == 1)
			random_bytes(image, sizeof(*image));
		else if (kind < 5)
			roll(image, rows);
		else if (kind < 8)
			speckle(image, rows);
		else
			patch(image, rows);
	} while (below(2));
}

/* I2C or SPI at any clock, with long or short messages. On a bridge they are dear. */
static void random_costs(struct ssd131x_costs *costs)
{
	static const unsigned int limits[] = { 8, 31, 32, 59, 254, 254, 4096, UINT_MAX };
	u64 clock_ns = between(1, 100) << below(24);
	bool i2c = below(2);

	costs->message_ns = i2c ? 27 * clock_ns : 20000;
	if (i2c && !below(4))
		costs->message_ns *= between(2, 300);
	costs->mixes = i2c;
	costs->repeats = i2c && !below(4);
	costs->byte_ns = (i2c ? 9 : between(8, 9)) * clock_ns;
	costs->max_bytes = below(8) ? limits[below(ARRAY_SIZE(limits))] : between(8, 300);
}

bool keeps_its_mode(const struct ssd131x_costs *costs)
{
	return costs->repeats || (costs->mixes && costs->message_ns > 3 * costs->byte_ns);
}

void random_rules(struct ssd131x_plan_rules *rules)
{
	random_costs(&rules->costs);
	rules->cols = below(4) ? 128 + 4 * below(2) : between(1, SSD131X_MAX_COLS);
	rules->pages = below(2) ? 8 : 4 * between(2, 4);
	rules->rows = below(2) ? 8 * rules->pages : between(1, 8 * rules->pages);
	rules->addressing = below(2) ? SSD131X_ADDRESSING_AUTO : below(3);
	if (keeps_its_mode(&rules->costs))
		rules->addressing = rules->costs.repeats ? SSD131X_ADDRESSING_PAGE : between(1, 2);
	rules->mode_bytes = 2;
	rules->page_bytes = 1;
	rules->column_bytes = 2;
	rules->range_bytes = 3;
	rules->start_line_bytes = rules->pages > 8 ? 2 : 1;
	rules->shift_bytes = below(2) ? 0 : between(7, 8);
	rules->move_start_line = below(8);
	rules->frame_ns = below(2) ? 0 : 10000 * rules->costs.byte_ns;
	rules->settling = false;
	rules->inverted = !below(4);
}
