// SPDX-License-Identifier: GPL-2.0-only
/* The datasheets' figures. Documentation/dev/model.md names their revisions. */
#include "internal.h"

#define MHZ	1000000

#define SOLOMON	.least_scanned = 16, .reset_us = 3, .settle_us = 20000

#define SINO_WEALTH								\
	.least_scanned = 1, .remaps_at_once = true, .contrast_from_zero = true,	\
	.lacks_pin_swap = true,							\
	.reset_contrast = 0x80, .reset_clock = 0x50, .reset_vcomh = 0x35,	\
	.slow_phase_factor = 1, .row_clocks = 50,				\
	.spi_hz = 4 * MHZ, .low_vdd_spi_hz = 2 * MHZ, .readable_on_i2c = true,	\
	.pump = MODEL_CONVERTER, .vdd_uv = { 1650000, 3500000 },		\
	.reset_us = 10, .recovery_us = 2, .reset_follows_vbat = true

static const struct model_datasheet datasheets[MODEL_CHIPS] = {
	[MODEL_SSD1315] = {
		.name = "ssd1315", .columns = 128, .rows = 64, SOLOMON,
		.reset_contrast = 0x7f, .reset_clock = 0x80, .reset_vcomh = 0x20, .top_vcomh = 0x40,
		.slow_phase_factor = 2, .row_clocks = 99,
		.min_khz = 620, .typical_khz = 688, .max_khz = 756,
		.scroll_frames = { 6, 32, 64, 128, 3, 4, 5, 2 },
		.spi_hz = 10 * MHZ, .steady_dc = true,
		.vdd_uv = { 1650000, 3500000 }, .vcc_uv = { 7500000, 16500000 },
		.pump = MODEL_PUMP, .vbat_uv = { 3000000, 4500000 },
		.waits_for_vdd = true, .vbat_above_vdd = true,
	},
	[MODEL_SSD1317] = {
		.name = "ssd1317", .columns = 128, .rows = 96, SOLOMON,
		.pins_are_seg = true, .divider_is_shift = true,
		.reset_contrast = 0x7f,
		.slow_phase_factor = 1, .row_clocks = 69,
		.min_khz = 720, .typical_khz = 800, .max_khz = 880,
		.scroll_frames = { 6, 32, 64, 128, 3, 4, 5, 2 },
		.spi_hz = 10 * MHZ,
		.vdd_uv = { 1650000, 3300000 }, .vcc_uv = { 7000000, 16500000 },
		.waits_for_vdd = true,
	},
	[MODEL_SPD0301] = {
		.name = "spd0301", .columns = 128, .rows = 64, SOLOMON,
		.page_mode_wraps = true, .contrast_from_zero = true,
		.reset_contrast = 0x7f, .reset_clock = 0x80,
		.slow_phase_factor = 1, .row_clocks = 65,
		.min_khz = 360, .typical_khz = 450, .max_khz = 540,
		.scroll_frames = { 5, 64, 128, 256, 2, 3, 4, 1 },
		.spi_hz = 10 * MHZ,
		.vdd_uv = { 1650000, 3300000 }, .vcc_uv = { 7000000, 16000000 },
	},
	[MODEL_SSD1306] = {
		.name = "ssd1306", .columns = 128, .rows = 64, SOLOMON,
		.page_mode_wraps = true, .contrast_from_zero = true,
		.reset_contrast = 0x7f, .reset_clock = 0x80, .reset_vcomh = 0x20, .top_vcomh = 0x40,
		.slow_phase_factor = 1, .row_clocks = 50,
		.min_khz = 333, .typical_khz = 370, .max_khz = 407,
		.scroll_frames = { 5, 64, 128, 256, 3, 4, 25, 2 },
		.spi_hz = 10 * MHZ,
		.vdd_uv = { 1650000, 3300000 }, .vcc_uv = { 7000000, 15000000 },
		.pump = MODEL_PUMP, .vbat_uv = { 3300000, 4200000 },
		.reset_follows_vbat = true,
	},
	[MODEL_SSD1309] = {
		.name = "ssd1309", .columns = 128, .rows = 64, SOLOMON,
		.page_mode_wraps = true, .contrast_from_zero = true,
		.reset_contrast = 0x7f, .reset_clock = 0x70, .reset_vcomh = 0x34,
		.slow_phase_factor = 1, .row_clocks = 65,
		.min_khz = 360, .typical_khz = 450, .max_khz = 540,
		.scroll_frames = { 5, 64, 128, 256, 2, 3, 4, 1 },
		.spi_hz = 10 * MHZ,
		.vdd_uv = { 1650000, 3300000 }, .vcc_uv = { 7000000, 16000000 },
	},
	[MODEL_SSD1305] = {
		.name = "ssd1305", .columns = 132, .rows = 64, SOLOMON,
		.page_mode_wraps = true, .contrast_from_zero = true,
		.reset_contrast = 0x80, .reset_clock = 0x70, .reset_vcomh = 0x34,
		.slow_phase_factor = 1, .row_clocks = 50,
		.min_khz = 324, .typical_khz = 360, .max_khz = 396,
		.scroll_frames = { 6, 32, 64, 128, 3, 4, 2, 0 },
		.spi_hz = 4 * MHZ, .lacks_spi3 = true,
		.vdd_uv = { 2400000, 3500000 }, .vcc_uv = { 7000000, 15000000 },
	},
	[MODEL_SH1106] = {
		.name = "sh1106", .columns = 132, .rows = 64, SINO_WEALTH,
		.reset_converter = 0x8b,
		.min_khz = 315, .typical_khz = 360, .max_khz = 420,
		.vbat_uv = { 3000000, 4200000 }, .vcc_uv = { 6400000, 14000000 },
		.vdd_rises_in_reset = true,
	},
	[MODEL_SH1107] = {
		.name = "sh1107", .columns = 128, .rows = 128, SINO_WEALTH,
		.turned = true, .page_mode_wraps = true, .precharge_from_zero = true,
		.reset_converter = 0x81, .id = 0x07,
		.min_khz = 720, .typical_khz = 720, .max_khz = 720,
		.vbat_uv = { 2400000, 3500000 }, .vcc_uv = { 7000000, 16500000 },
		.reset_follows_vcc = true,
	},
};

const struct model_datasheet *model_datasheet(enum model_chip chip)
{
	return (size_t)chip < COUNT_OF(datasheets) ? &datasheets[chip] : NULL;
}
