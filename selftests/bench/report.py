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
    "chart": "Line chart",
    "key": "One key on the console",
    "noise": "Random noise",
    "player": "Music player",
    "marquee": "Marquee beside a clock",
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
    "floor": "Floor",
}

# How many times fewer clocks than ssd130x we aim for, on I2C.
TARGETS = {
    "ssd131x": {
        "same": float("inf"),
        "status": 14,
        "ball": 22,
        "menu": 12,
        "console": 5.5,
        "chart": 3.3,
        "key": 1.35,
        "noise": 0.98,
    },
    "shift": {"chart": 20, "marquee": 20},
}

# Title, setup, our driver, the one to compare it with, and further columns.
TABLES = [
    (
        "128x64 on I2C",
        "i2c",
        "ssd131x",
        "ssd130x",
        ["ssd1307fb", "luma", "luma-smbus", "floor"],
    ),
    ("With column shifts", "i2c", "shift", "ssd130x", []),
    (
        "A KMS client with exact damage clips",
        "i2c",
        "ssd131x-kms",
        "ssd130x-kms",
        ["floor"],
    ),
    ("128x64 on 4-wire SPI", "spi", "ssd131x", "ssd130x", ["luma", "floor"]),
    (
        "64x32 on I2C",
        "small",
        "ssd131x",
        "ssd130x",
        ["ssd1307fb", "luma", "floor"],
    ),
]

PACES = {
    "noise": "Noise, frames a second",
    "small": "Small changes, frames a second",
    "lag": "Longest wait for the last picture, ms",
}

BARS = {
    "ssd131x": "#0072b2",
    "shift": "#56b4e9",
    "ssd130x": "#d55e00",
    "ssd1307fb": "#e69f00",
    "luma": "#999999",
}


def print_table(title, head, rows):
    print(f"### {title}\n")
    print("| " + " | ".join(head) + " |")
    print("|---|" + "--:|" * (len(head) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |")
    print()


def times(ratio):
    return "no byte" if ratio == float("inf") else f"{ratio:.3g}"


def clock_rows(results, ours, peer, others, targets):
    for scene, figures in results.items():
        ratio = (
            figures[peer] / figures[ours] if figures[ours] else float("inf")
        )
        row = [
            SCENES[scene],
            *(f"{figures[name]:,.0f}" for name in (ours, peer, *others)),
            times(ratio),
        ]
        if scene in targets:
            row.append(
                times(targets[scene])
                + (" (missed)" if ratio < targets[scene] else "")
            )
        elif targets:
            row.append("")
        yield row


def print_tables(results):
    for title, setup, ours, peer, others in TABLES:
        targets = TARGETS.get(ours, {}) if setup == "i2c" else {}
        head = [
            "Clocks a frame",
            *(DRIVERS[name] for name in (ours, peer, *others)),
            "Times fewer",
        ] + ["Target"] * bool(targets)
        if results[setup]:
            print_table(
                title,
                head,
                clock_rows(results[setup], ours, peer, others, targets),
            )

    if results["pace"]:
        names = list(results["pace"]["noise"])
        print_table(
            "Frame rate on 400 kHz I2C",
            ["", *names],
            (
                [
                    label,
                    *(f"{results['pace'][key][name]:.1f}" for name in names),
                ]
                for key, label in PACES.items()
            ),
        )


def text(x, y, words, style=""):
    return f'<text x="{x}" y="{y}" {style}>{words}</text>'


def box(x, y, width, colour):
    size = f'width="{width}" height="10"'
    return f'<rect x="{x}" y="{y}" {size} fill="{colour}"/>'


def chart(results):
    left, width, bar, top = 170, 540, 11, 62
    group = bar * len(BARS) + 12
    most = max(figures[name] for figures in results.values() for name in BARS)

    yield (
        '<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" '
        f'font-size="12" width="{left + width + 60}" '
        f'height="{top + group * len(results)}">'
    )
    yield '<rect width="100%" height="100%" fill="white"/>'
    title = "I2C clocks for a 128x64 frame, on the model (fewer is better)"
    yield text(10, 22, title, 'font-size="15" font-weight="bold"')

    x = 10
    for name, colour in BARS.items():
        label = DRIVERS[name].replace("`", "")
        yield box(x, 36, 10, colour)
        yield text(x + 15, 45, label)
        x += 40 + 7 * len(label)

    for index, (scene, figures) in enumerate(results.items()):
        y = top + index * group
        middle = y + bar * len(BARS) // 2 + 4
        yield text(left - 8, middle, SCENES[scene], 'text-anchor="end"')
        for name, colour in BARS.items():
            length = round(width * figures[name] / most)
            label = f"{figures[name]:,.0f}"
            yield box(left, y, length, colour)
            yield text(left + length + 4, y + 9, label, 'font-size="10"')
            y += bar
    yield "</svg>\n"


def main(results_path, chart_path):
    results = defaultdict(lambda: defaultdict(dict))
    for line in Path(results_path).read_text().splitlines():
        setup, scene, driver, figure = line.split()
        results[setup][scene][driver] = float(figure)

    print_tables(results)
    if results["i2c"]:
        Path(chart_path).write_text("\n".join(chart(results["i2c"])))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
