/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PLANNER_COMMON_H
#define PLANNER_COMMON_H

#include <stdio.h>
#include <stdlib.h>

#include "convert.h"
#include "lib/test.h"
#include "plan.h"

#define MAX_ROWS	(8 * SSD131X_MAX_PAGES)

/* random.c */
void seed_random(void);
unsigned int below(unsigned int limit);
unsigned int between(unsigned int low, unsigned int high);
bool pixel(const struct ssd131x_image *image, unsigned int x, unsigned int y);
void set_pixel(struct ssd131x_image *image, unsigned int x, unsigned int y, bool lit);
void print_image(const char *title, const struct ssd131x_image *image, unsigned int rows);
void random_bytes(void *bytes, size_t count);
void random_change(struct ssd131x_image *image, unsigned int rows);
/* The driver uses only one addressing mode on such a bus. */
bool keeps_its_mode(const struct ssd131x_costs *costs);
void random_rules(struct ssd131x_plan_rules *rules);

/* replay.c */
u64 write_ns(const struct ssd131x_costs *costs, unsigned int commands, unsigned int bytes);
const struct ssd131x_plan *checked_plan(struct ssd131x_ram *ram, const struct ssd131x_image *scan,
					const struct ssd131x_plan_rules *rules);

#endif
