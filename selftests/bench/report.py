# SPDX-License-Identifier: GPL-2.0-only
"""Usage: report.py RESULTS CHART

Print the benchmark's results as Markdown tables, and draw CHART as SVG.
"""

import sys
from collections import defaultdict
from pathlib import Path

SCENES = {
    "same": "The same picture again",
    "status": "Status text",
    "ball": "Ball in a frame",
    "menu": "Gliding menu",
    "console": "Console scrolls a line",
    "chart": "Jagged line chart",
    "smooth": "Smooth line chart",
    "stars": "Star field",
    "life": "Conway's game",
    "key": "One key on the console",
    "noise": "Random noise",
    "player": "Music player",
    "marquee": "Marquee beside a clock",
}

PERIODS = {
    "steady": "30 seconds of running",
    "start": "The first minute, with the start-up",
}

DRIVERS = {
    "ssd131x": "ssd131x",
    "shift": "ssd131x, `column_shift=1`",
    "ssd131x-kms": "ssd131x, clips",
    "ssd130x": "ssd130x",
    "ssd130x-kms": "ssd130x, clips",
    "ssd1307fb": "ssd1307fb",
    "luma": "luma.oled",
    "luma-smbus": "luma.oled, SMBus",
    "box": "Bounding box",
    "floor": "Floor",
    "run": "luma.oled under `ssd131x run`",
}

PACES = {
    "noise": "Noise, frames a second",
    "small": "Small changes, frames a second",
    "lag": "Longest wait for the last picture, ms",
}

# The heading of the first column, what to divide by, and the format.
MEASURES = {
    "glass": ("Milliseconds", 1000, ".2f"),
    "cpu": ("Microseconds", 1, ",.0f"),
    "clocks": ("Clocks", 1, ",.0f"),
    "messages": ("Messages", 1, ".1f"),
    "torn": ("Frames for a picture", 1, ".2f"),
    "ghosts": ("Frames for a picture", 1, ".2f"),
    "move": ("Milliseconds", 1000, ".2f"),
    "unchanged": ("Clocks", 1, ",.0f"),
}

# Title, setup, measure, and columns, of which the first two are compared.
TABLES = [
    ("Time to glass on I2C", "i2c", "glass", "ssd131x ssd130x ssd1307fb box"),
    ("Time to glass on SPI", "spi", "glass", "ssd131x ssd130x box"),
    (
        "Time to glass on a 64x32 panel",
        "small",
        "glass",
        "ssd131x ssd130x ssd1307fb box",
    ),
    (
        "Time to glass with exact damage clips",
        "i2c",
        "glass",
        "ssd131x-kms ssd130x-kms",
    ),
    (
        "Time to glass on a 128x32 panel at 100 kHz",
        "short",
        "glass",
        "ssd131x ssd130x",
    ),
    ("Time to glass on an MCP2221", "bridge", "glass", "ssd131x box"),
    ("Messages on an MCP2221", "bridge", "messages", "ssd131x box"),
    ("Torn frames on I2C", "i2c", "torn", "ssd131x ssd130x"),
    ("Frames with a ghost on I2C", "i2c", "ghosts", "ssd131x ssd130x"),
    (
        "Torn frames on a 128x32 panel at 100 kHz",
        "short",
        "torn",
        "ssd131x ssd130x",
    ),
    (
        "Frames with a ghost on a 128x32 panel at 100 kHz",
        "short",
        "ghosts",
        "ssd131x ssd130x",
    ),
    ("CPU time on I2C", "i2c", "cpu", "ssd131x ssd130x ssd1307fb box"),
    ("CPU time on SPI", "spi", "cpu", "ssd131x ssd130x box"),
    (
        "Clocks on I2C",
        "i2c",
        "clocks",
        "ssd131x ssd130x shift ssd1307fb box luma luma-smbus floor",
    ),
    ("Clocks on SPI", "spi", "clocks", "ssd131x ssd130x box luma floor"),
    (
        "Clocks on a 64x32 panel",
        "small",
        "clocks",
        "ssd131x ssd130x ssd1307fb box luma floor",
    ),
    ("An unchanged script", "i2c", "unchanged", "run luma"),
]

BARS = {"ssd131x": "#0072b2", "box": "#999999", "ssd130x": "#d55e00"}
BAR = 11
GROUP = BAR * len(BARS) + 10
CHARTS = {"i2c": "I2C at 400 kHz", "spi": "SPI at 8 MHz"}


def print_table(title, head, rows):
    print(f"### {title}\n")
    print("| " + " | ".join(head) + " |")
    print("|---|" + "--:|" * (len(head) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |")
    print()


def shown(measure, figure):
    _, unit, form = MEASURES[measure]
    return format(figure / unit, form)


def rows(results, measure, names):
    for scene, figures in results.items():
        ours, peer = figures[names[0]], figures[names[1]]
        # A client that sends nothing leaves nothing to compare.
        ratio = f"{peer / ours:.3g}" if ours else ""
        cells = [shown(measure, figures[name]) for name in names]
        yield [(SCENES | PERIODS)[scene], *cells[:2], ratio, *cells[2:]]


def print_tables(results):
    for title, setup, measure, columns in TABLES:
        names = columns.split()
        labels = [DRIVERS[name] for name in names]
        head = [MEASURES[measure][0], *labels[:2], "Ratio", *labels[2:]]
        if results[setup, measure]:
            body = rows(results[setup, measure], measure, names)
            print_table(title, head, body)

    if moves := results["i2c", "move"]:
        print_table(
            "Time until the start line moves on I2C",
            ["Milliseconds", "ssd131x"],
            (
                [SCENES[scene], shown("move", figures["ssd131x"])]
                for scene, figures in moves.items()
                if figures["ssd131x"]
            ),
        )

    if paces := results["i2c", "pace"]:
        print_table(
            "Frame rate on I2C",
            ["", *paces["noise"]],
            (
                [label, *(f"{figure:.1f}" for figure in paces[key].values())]
                for key, label in PACES.items()
            ),
        )


def text(x, y, words, style=""):
    return f'<text x="{x}" y="{y}" {style}>{words}</text>'


def box(x, y, width, colour):
    size = f'width="{width}" height="10"'
    return f'<rect x="{x}" y="{y}" {size} fill="{colour}"/>'


def bars(results, left, top, width):
    most = max(figures[name] for figures in results.values() for name in BARS)
    for index, scene in enumerate(SCENES):
        for row, (name, colour) in enumerate(BARS.items()):
            if scene in results:
                y = top + index * GROUP + row * BAR
                length = round(width * results[scene][name] / most)
                label = shown("glass", results[scene][name])
                yield box(left, y, length, colour)
                yield text(left + length + 4, y + 9, label, 'font-size="10"')


def chart(results):
    left, width, top = 170, 310, 84

    yield (
        '<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" '
        f'font-size="12" width="{left + width * len(CHARTS)}" '
        f'height="{top + GROUP * len(SCENES)}">'
    )
    yield '<rect width="100%" height="100%" fill="white"/>'
    title = "Milliseconds to the glass for a 128x64 frame, on the model"
    yield text(10, 22, title, 'font-size="15" font-weight="bold"')

    for index, (name, colour) in enumerate(BARS.items()):
        yield box(10 + 120 * index, 36, 10, colour)
        yield text(25 + 120 * index, 45, DRIVERS[name])
    for index, label in enumerate(SCENES.values()):
        y = top + index * GROUP + 20
        yield text(left - 8, y, label, 'text-anchor="end"')
    for index, (setup, label) in enumerate(CHARTS.items()):
        x = left + index * width
        if results[setup, "glass"]:
            yield text(x, top - 10, label, 'font-weight="bold"')
            yield from bars(results[setup, "glass"], x, top, width - 50)
    yield "</svg>\n"


def main(results_path, chart_path):
    results = defaultdict(lambda: defaultdict(dict))
    for line in Path(results_path).read_text().splitlines():
        setup, scene, driver, measure, figure = line.split()
        results[setup, measure][scene][driver] = float(figure)

    print_tables(results)
    Path(chart_path).write_text("\n".join(chart(results)))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
