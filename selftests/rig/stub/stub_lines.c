// SPDX-License-Identifier: GPL-2.0-only
/* A board's GPIO lines and supplies. Either provider can be taken away, to defer a probe. */

#include <linux/module.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/regulator/driver.h>

#include "stub.h"
#include "stub_compat.h"

static const char *const stub_line_names[STUB_LINES] = { "res", "dc" };

static void stub_line_drive(struct stub_board *board, unsigned int line, bool level,
			    bool set_direction)
{
	mutex_lock(&board->wire);
	if (set_direction)
		board->set.gpio_inputs &= ~BIT(line);
	if (board->level[line] != level && !(board->set.gpio_inputs & BIT(line))) {
		board->level[line] = level;
		stub_log_begin(&board->log, ktime_get_ns(), "pin %s %d", stub_line_names[line],
			       level);
		stub_log_end(&board->log, "");
	}
	mutex_unlock(&board->wire);
}

static stub_gpio_set_t stub_gpio_set(struct gpio_chip *chip, unsigned int line, int level)
{
	struct stub_board *board = gpiochip_get_data(chip);

	if (!(READ_ONCE(board->set.gpio_fails) & BIT(line)))
		stub_line_drive(board, line, level, false);

	return STUB_GPIO_SET_OK;
}

static int stub_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	struct stub_board *board = gpiochip_get_data(chip);

	return READ_ONCE(board->level[line]);
}

static int stub_gpio_get_direction(struct gpio_chip *chip, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static int stub_gpio_direction_output(struct gpio_chip *chip, unsigned int line, int level)
{
	struct stub_board *board = gpiochip_get_data(chip);

	if (READ_ONCE(board->set.gpio_fails) & BIT(line))
		return -EIO;

	stub_line_drive(board, line, level, true);

	return 0;
}

static int stub_gpio_provide(struct stub_board *board, bool present)
{
	int ret = 0;

	if (present == board->gpio_added)
		return 0;

	if (present) {
		struct fwnode_handle *node = device_get_named_child_node(board->dev, "gpio");

		board->gpio = (struct gpio_chip){
			.label = dev_name(board->dev),
			.parent = board->dev,
			.fwnode = node,
			.owner = THIS_MODULE,
			.base = -1,
			.ngpio = STUB_LINES,
			.can_sleep = true,
			.get = stub_gpio_get,
			.set = stub_gpio_set,
			.get_direction = stub_gpio_get_direction,
			.direction_output = stub_gpio_direction_output,
		};
		ret = gpiochip_add_data(&board->gpio, board);
		fwnode_handle_put(node);
	} else {
		gpiochip_remove(&board->gpio);
	}

	if (!ret)
		board->gpio_added = present;

	return ret;
}

static const struct regulator_desc stub_rails[STUB_RAILS];

static void stub_rail_log(struct stub_board *board, enum stub_rail rail, u64 time)
{
	stub_log_begin(&board->log, time, "rail %s %u", stub_rails[rail].name,
		       board->rail_on[rail] ? board->set.microvolt[rail] : 0);
	stub_log_end(&board->log, "");
}

static int stub_rail_switch(struct regulator_dev *regulator, bool on)
{
	struct stub_board *board = rdev_get_drvdata(regulator);
	enum stub_rail rail = rdev_get_id(regulator);
	int ret = 0;

	mutex_lock(&board->wire);
	if (on && board->set.rail_fails[rail]) {
		ret = -EIO;
	} else if (board->rail_on[rail] != on) {
		u64 now = ktime_get_ns();

		board->rail_on[rail] = on;
		if (rail == STUB_VDD)
			board->vdd_since = now;
		stub_rail_log(board, rail, now);
	}
	mutex_unlock(&board->wire);

	return ret;
}

static int stub_rail_enable(struct regulator_dev *regulator)
{
	return stub_rail_switch(regulator, true);
}

static int stub_rail_disable(struct regulator_dev *regulator)
{
	return stub_rail_switch(regulator, false);
}

static int stub_rail_is_enabled(struct regulator_dev *regulator)
{
	struct stub_board *board = rdev_get_drvdata(regulator);

	return READ_ONCE(board->rail_on[rdev_get_id(regulator)]);
}

static int stub_rail_get_voltage(struct regulator_dev *regulator)
{
	struct stub_board *board = rdev_get_drvdata(regulator);

	if (READ_ONCE(board->set.voltages_defer))
		return -EPROBE_DEFER;

	return READ_ONCE(board->set.microvolt[rdev_get_id(regulator)]);
}

static const struct regulator_ops stub_rail_ops = {
	.enable = stub_rail_enable,
	.disable = stub_rail_disable,
	.is_enabled = stub_rail_is_enabled,
	.get_voltage = stub_rail_get_voltage,
};

#define STUB_RAIL_COMMON			\
	.regulators_node = "regulators",	\
	.ops = &stub_rail_ops,			\
	.type = REGULATOR_VOLTAGE,		\
	.owner = THIS_MODULE

static const struct regulator_desc stub_rails[STUB_RAILS] = {
	{ .id = STUB_VDD, .name = "vdd", .of_match = "vdd", STUB_RAIL_COMMON },
	{ .id = STUB_VBAT, .name = "vbat", .of_match = "vbat", STUB_RAIL_COMMON },
	{ .id = STUB_VCC, .name = "vcc", .of_match = "vcc", STUB_RAIL_COMMON },
};

static int stub_rails_provide(struct stub_board *board, bool present)
{
	struct regulator_config config = { .dev = board->dev, .driver_data = board };

	for (int rail = 0; rail < STUB_RAILS; rail++) {
		struct regulator_dev *regulator = board->regulator[rail];

		if (present && !regulator) {
			regulator = regulator_register(board->dev, &stub_rails[rail], &config);
			if (IS_ERR(regulator))
				return PTR_ERR(regulator);
			board->regulator[rail] = regulator;
		} else if (!present && regulator) {
			regulator_unregister(regulator);
			board->regulator[rail] = NULL;
		}

		if (present && board->set.rails_left_on & BIT(rail))
			stub_rail_enable(regulator);
	}

	return 0;
}

int stub_lines_update(struct stub_board *board)
{
	return stub_gpio_provide(board, board->set.gpio_present) ?:
	       stub_rails_provide(board, board->set.regulators_present);
}

/* A reader of an empty log takes RES# to be high, D/C# low and the rails off. */
void stub_lines_reset(struct stub_board *board)
{
	board->level[STUB_LINE_RES] = true;
	board->level[STUB_LINE_DC] = false;

	for (int rail = 0; rail < STUB_RAILS; rail++)
		if (board->rail_on[rail])
			stub_rail_log(board, rail, ktime_get_ns());
}

static void stub_lines_remove(void *board)
{
	stub_rails_provide(board, false);
	stub_gpio_provide(board, false);
}

int stub_lines_add(struct stub_board *board)
{
	stub_lines_reset(board);

	return devm_add_action_or_reset(board->dev, stub_lines_remove, board) ?:
	       stub_lines_update(board);
}
