/* SPDX-License-Identifier: GPL-2.0-only */
/* As much of the kernel as the driver's pure files need on the host. */
#ifndef PLANNER_SHIM_H
#define PLANNER_SHIM_H

#include <endian.h>
#include <limits.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "lib/test.h"

#define s8			int8_t
#define u8			uint8_t
#define u16			uint16_t
#define u32			uint32_t
#define u64			uint64_t
#define __force
#define S64_MAX			INT64_MAX

#define le16_to_cpu		le16toh
#define le32_to_cpu		le32toh
#define le64_to_cpu		le64toh

#define min(a, b)		({ typeof(a) _a = (a), _b = (b); _a < _b ? _a : _b; })
#define max(a, b)		({ typeof(a) _c = (a), _d = (b); _c > _d ? _c : _d; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp_t(type, n, a, b)	min(max_t(type, n, a), (type)(b))
#define hweight8		__builtin_popcount
#define round_down(n, step)	((n) & -(step))
#define DIV_ROUND_UP(n, step)	(((n) - 1) / (step) + 1)

#define FOURCC(a, b, c, d)	((a) | (b) << 8 | (c) << 16 | (d) << 24)
#define DRM_FORMAT_XRGB8888	FOURCC('X', 'R', '2', '4')
#define DRM_FORMAT_RGB565	FOURCC('R', 'G', '1', '6')
#define DRM_FORMAT_R8		FOURCC('R', '8', ' ', ' ')
#define DRM_FORMAT_R1		FOURCC('R', '1', ' ', ' ')

struct drm_rect {
	int x1, y1, x2, y2;
};

#define BITS_PER_LONG		(8 * __SIZEOF_LONG__)
#define BITS_TO_LONGS(bits)	DIV_ROUND_UP(bits, BITS_PER_LONG)
#define DECLARE_BITMAP(name, bits) unsigned long name[BITS_TO_LONGS(bits)]

static inline void __set_bit(unsigned int bit, unsigned long *map)
{
	map[bit / BITS_PER_LONG] |= 1UL << (bit % BITS_PER_LONG);
}

static inline bool test_bit(unsigned int bit, const unsigned long *map)
{
	return map[bit / BITS_PER_LONG] >> (bit % BITS_PER_LONG) & 1;
}

static inline unsigned int find_next_bit(const unsigned long *map, unsigned int bits,
					 unsigned int bit)
{
	while (bit < bits && !test_bit(bit, map))
		bit++;

	return min(bit, bits);
}

static inline unsigned int find_next_zero_bit(const unsigned long *map, unsigned int bits,
					      unsigned int bit)
{
	while (bit < bits && test_bit(bit, map))
		bit++;

	return min(bit, bits);
}

#define find_first_bit(map, bits)	find_next_bit(map, bits, 0)

static inline unsigned int find_nth_bit(const unsigned long *map, unsigned int bits, unsigned int n)
{
	unsigned int bit = find_first_bit(map, bits);

	while (n--)
		bit = find_next_bit(map, bits, bit + 1);

	return bit;
}

static inline bool bitmap_empty(const unsigned long *map, unsigned int bits)
{
	return find_first_bit(map, bits) == bits;
}

static inline unsigned int bitmap_weight(const unsigned long *map, unsigned int bits)
{
	unsigned int weight = 0;

	while (bits--)
		weight += test_bit(bits, map);

	return weight;
}

static inline void bitmap_zero(unsigned long *map, unsigned int bits)
{
	memset(map, 0, BITS_TO_LONGS(bits) * sizeof(long));
}

static inline void bitmap_or(unsigned long *to, const unsigned long *a, const unsigned long *b,
			     unsigned int bits)
{
	for (unsigned int i = 0; i < BITS_TO_LONGS(bits); i++)
		to[i] = a[i] | b[i];
}

static inline void bitmap_set_value8(unsigned long *map, unsigned long value, unsigned int start)
{
	map[start / BITS_PER_LONG] &= ~(0xffUL << (start % BITS_PER_LONG));
	map[start / BITS_PER_LONG] |= value << (start % BITS_PER_LONG);
}

#endif
