// SPDX-License-Identifier: GPL-2.0-only
/* Starting the scroll that a Solomon chip keeps up by itself. */

#include "opcodes.h"

static void ssd131x_ctrl_diagonal(struct ssd131x_ctrl *ctrl, struct ssd131x_vector step,
				  u8 interval, const struct ssd131x_window *window)
{
	enum ssd131x_scroll_form form = ctrl->panel->chip->scroll_form;
	const u8 command[] = {
		step.dx < 0 ? SSD131X_DIAGONAL_LEFT : SSD131X_DIAGONAL_RIGHT,
		step.dx && form != SSD131X_FORM_DUMMIES,
		window->page0, interval, window->page1, ssd131x_scroll_rows(ctrl->panel, step),
		window->col0, window->col1,
	};
	bool columns = form == SSD131X_FORM_COLUMNS || form == SSD131X_FORM_SPACED;

	ssd131x_link_command(&ctrl->link, command, sizeof(command) - (columns ? 0 : 2));

	/*
	 * Many a module that is taken for an SSD1315 has an SSD1306. That runs the two
	 * columns as commands, and the second sets the start line.
	 */
	if (form == SSD131X_FORM_COLUMNS)
		ssd131x_ctrl_start_line(ctrl, 0);
}

/*
 * The chip must not be scrolling, and its start line must be 0. All columns go round,
 * also those that narrow glass does not show. Only the picture's rows do.
 */
void ssd131x_ctrl_scroll_start(struct ssd131x_ctrl *ctrl, enum ssd131x_scroll scroll,
			       unsigned int frames)
{
	struct ssd131x_vector step = ssd131x_scroll_step(ctrl->panel, scroll);
	unsigned int interval = ssd131x_scroll_nearest(ctrl->panel->chip, frames);
	const struct ssd131x_layout *layout = &ctrl->panel->layout;
	bool left = step.dx < 0;
	const struct ssd131x_window window = {
		.col1 = ctrl->panel->chip->cols - 1,
		.page0 = layout->top / SSD131X_PAGE_ROWS,
		.page1 = (layout->top + layout->height - 1) / SSD131X_PAGE_ROWS,
	};

	if (step.dy) {
		ssd131x_command(ctrl, SSD131X_SCROLL_AREA, layout->top, layout->height);
		ssd131x_ctrl_diagonal(ctrl, step, interval, &window);
	} else {
		ssd131x_ctrl_move(ctrl, left ? SSD131X_HORIZONTAL_LEFT : SSD131X_HORIZONTAL_RIGHT,
				  interval, &window);
	}

	/* The set-up must not be sent again to a chip that scrolls. */
	if (ctrl->link.bus->costs.repeats)
		ssd131x_link_flush(&ctrl->link);
	ssd131x_command(ctrl, SSD131X_SCROLL_START);
}
