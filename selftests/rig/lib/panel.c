// SPDX-License-Identifier: GPL-2.0-only
/* A panel's device: adding it, binding it and finding its files. */

#include <sys/param.h>

#include "harness.h"
#include "fixture.h"

#define DEFAULT_SPI_HZ	8000000
#define GPIO_ACTIVE_LOW	1

static struct panel *panels;

static bool on_i2c(const struct panel *panel)
{
	return panel->desc.module.bus == MODEL_I2C;
}

static const char *bus_name(const struct panel *panel)
{
	return on_i2c(panel) ? "i2c" : "spi";
}

static unsigned int address(const struct panel *panel)
{
	return panel->desc.module.address ?: 0x3c;
}

static unsigned int i2c_bus(const struct panel *panel)
{
	return panel->desc.mux_bus ?: board_get(panel->board, "i2c_bus");
}

static struct panel *panel_make(const struct panel_desc *desc, unsigned int board)
{
	const char *objection = model_module_check(&desc->module);
	struct panel *panel = allocate(sizeof(*panel));
	const struct model_module *module;
	static uint32_t seed;

	if (objection)
		fail("the test describes a module that cannot exist: %s", objection);

	panel->desc = *desc;
	panel->board = board;
	panel->model = model_new(&desc->module, ++seed);
	if (!panel->model)
		fail("out of memory");
	if (getenv("TRACE"))
		model_trace(panel->model, stdout);

	module = model_module(panel->model);
	panel->width = desc->rotation % 180 ? module->height : module->width;
	panel->height = desc->rotation % 180 ? module->width : module->height;

	if (on_i2c(panel))
		panel->name = strf("%u-%04x", i2c_bus(panel), address(panel));
	else
		panel->name = strf("spi%u.0", board_get(board, "spi_bus"));
	panel->dir = strf("/sys/bus/%s/devices/%s", bus_name(panel), panel->name);
	panel->log = file_open(board_path(board, "log"), O_RDONLY);

	panel->next = panels;
	panels = panel;

	return panel;
}

struct panel *panel_new(const struct panel_desc *desc)
{
	struct panel *panel = panel_make(desc, desc->board ?: 1);
	unsigned int most_vbat = model_datasheet(desc->module.chip)->vbat_uv.max;
	const char *control = "i2c_address";

	if (desc->module.vbat_wired && board_get(panel->board, "vbat_microvolt") > most_vbat)
		board_set(panel->board, "vbat_microvolt", most_vbat);
	if (!on_i2c(panel))
		return panel;

	for (struct panel *other = panel->next; other; other = other->next)
		if (other->board == panel->board && on_i2c(other) &&
		    address(other) != address(panel))
			control = "i2c_other_address";
	board_set(panel->board, control, address(panel));

	return panel;
}

struct panel *panel_boot(void)
{
	struct panel *panel;

	need_device_tree();
	wait_for_probes();
	panel = panel_make(module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES), BOOT_BOARD);
	expect(file_exists(panel_path(panel, "of_node")), "board %d has no panel", BOOT_BOARD);

	return panel;
}

static char *node_properties(const struct panel *panel)
{
	const struct model_module *module = &panel->desc.module;
	unsigned int fastest = model_datasheet(module->chip)->spi_hz;
	struct panel_desc node = { };

	desc_add(&node, "compatible = \"%s\";", chips[module->chip].compatible);
	if (on_i2c(panel))
		desc_add(&node, "reg = <%#x>;", address(panel));
	else
		desc_add(&node, "reg = <0>; spi-max-frequency = <%u>;",
			 panel->desc.spi_hz ?: MIN(fastest, DEFAULT_SPI_HZ));

	if (module->bus == MODEL_SPI4)
		desc_add(&node, "dc-gpios = <&gpio %d 0>;", STUB_LINE_DC);
	if (module->res_wired)
		desc_add(&node, "reset-gpios = <&gpio %d %d>;", STUB_LINE_RES, GPIO_ACTIVE_LOW);
	if (module->vdd_wired)
		desc_add(&node, "vdd-supply = <&vdd>;");
	if (module->vbat_wired)
		desc_add(&node, "vbat-supply = <&vbat>;");
	if (module->vcc_wired)
		desc_add(&node, "vcc-supply = <&vcc>;");

	return strf("%s %s", node.properties, panel->desc.properties ?: "");
}

static char *adapter_path(const struct panel *panel, const char *file)
{
	return strf("/sys/bus/i2c/devices/i2c-%u/%s", i2c_bus(panel), file);
}

void panel_add(struct panel *panel)
{
	const char *compatible = chips[panel->desc.module.chip].compatible;

	/* Were it left to the hotplug helper, wait_for_probes() could come too early. */
	module_try_load(on_i2c(panel) ? "ssd131x-i2c" : "ssd131x-spi");

	if (panel->desc.no_node)
		file_write(adapter_path(panel, "new_device"),
			   strf("%s %#x", strchr(compatible, ',') + 1, address(panel)));
	else
		node_plug(panel->board, bus_name(panel),
			  strf("display@%x", on_i2c(panel) ? address(panel) : 0),
			  node_properties(panel));
	panel->plugged = true;
}

bool panel_bound(const struct panel *panel)
{
	return file_exists(panel_path(panel, "driver"));
}

bool panel_try_probe(struct panel *panel)
{
	panel_add(panel);
	wait_for_probes();

	return panel_bound(panel);
}

void panel_probe(struct panel *panel)
{
	if (!panel_try_probe(panel))
		fail("no driver took %s", panel->name);
}

struct panel *panel_plug(const struct panel_desc *desc)
{
	struct panel *panel = panel_new(desc);

	panel_probe(panel);

	return panel;
}

static void close_fb(struct panel *panel)
{
	if (panel->fb)
		fb_close(panel->fb);
	panel->fb = NULL;
}

void panel_unplug(struct panel *panel)
{
	close_fb(panel);
	if (panel->plugged && panel->desc.no_node)
		file_write(adapter_path(panel, "delete_device"), strf("%#x", address(panel)));
	else if (panel->plugged)
		file_write(board_path(panel->board, "unplug"), panel->name);
	panel->plugged = false;
	panel_drain(panel);
}

void panel_free(struct panel *panel)
{
	struct panel **link = &panels;
	bool shared = false;

	panel_unplug(panel);
	while (*link != panel)
		link = &(*link)->next;
	*link = panel->next;

	for (struct panel *other = panels; other; other = other->next)
		shared |= other->board == panel->board;
	if (!shared && panel->board != BOOT_BOARD)
		board_reset(panel->board);

	close(panel->log);
	model_free(panel->model);
	free(panel);
}

void panels_finish(void)
{
	for (struct panel *panel = panels; panel; panel = panel->next)
		panel_unplug(panel);
}

void panel_unbind(struct panel *panel)
{
	close_fb(panel);
	file_write(panel_path(panel, "driver/unbind"), panel->name);
}

bool panel_try_bind(struct panel *panel)
{
	file_write(strf("/sys/bus/%s/drivers_probe", bus_name(panel)), panel->name);
	wait_for_probes();

	return panel_bound(panel);
}

void panel_disconnect(struct panel *panel)
{
	board_set(panel->board, "connected", 0);
	panel->faulty = true;
	panel_drain(panel);
}

void panel_reconnect(struct panel *panel)
{
	panel_drain(panel);
	model_upset(panel->model, MODEL_UPSET_REPLUG);
	board_set(panel->board, "connected", 1);
}

static char *device_node(const struct panel *panel, const char *pattern, const char *dir)
{
	char *child = path_find(strf("%s/%s", panel->dir, pattern));

	return child ? strf("%s%s", dir, strrchr(child, '/')) : NULL;
}

char *panel_fb_path(const struct panel *panel)
{
	return device_node(panel, "graphics/fb*", "/dev");
}

char *panel_card_path(const struct panel *panel)
{
	return device_node(panel, "drm/card*", "/dev/dri");
}

char *panel_backlight_dir(const struct panel *panel)
{
	return path_find(strf("%s/backlight/*", panel->dir));
}

char *panel_path(const struct panel *panel, const char *file)
{
	static const char backlight[] = "backlight/";

	if (!strncmp(file, backlight, strlen(backlight)))
		return strf("%s/backlight/%s/%s", panel->dir, panel->name,
			    file + strlen(backlight));

	return strf("%s/%s", panel->dir, file);
}

void panel_set(struct panel *panel, const char *file, const char *value)
{
	file_write(panel_path(panel, file), value);
}

char *panel_get(struct panel *panel, const char *file)
{
	return file_read(panel_path(panel, file));
}

struct fb *panel_fb(struct panel *panel)
{
	if (!panel->fb)
		panel->fb = fb_open(panel_fb_path(panel));

	return panel->fb;
}

void panel_picture(const struct panel *panel, struct picture *picture)
{
	picture_init(picture, panel->width, panel->height);
}

struct panel *panel_plug_lit(const struct panel_desc *desc, struct picture *picture, uint32_t seed)
{
	struct panel *panel = panel_plug(desc);

	panel_picture(panel, picture);
	picture_random(picture, seed);
	panel_show(panel, picture);

	return panel;
}
