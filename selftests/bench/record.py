# SPDX-License-Identifier: GPL-2.0-only
"""Usage: record.py MODEL FOLDER GIF

Scan the logs that the benchmark's case "film" left in FOLDER, and show them
side by side in slow motion.
"""

import subprocess
import sys
from bisect import bisect_right
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageDraw, ImageFont, ImageOps

DRIVERS = ["ssd131x", "ssd130x"]

# The caption, and the glass as the model's options
FILMS = {
    "words": ("128x32 on I2C at 100 kHz", "--size 128x32 --pins 02"),
    "menu": ("128x64 on I2C at 400 kHz", "--size 128x64"),
}

SLOWER = 20
GIF_FRAME_MS = 50
STEP_NS = GIF_FRAME_MS * 10**6 // SLOWER

SCALE = 2
MARGIN = 12
LINE = 20
PAPER, INK, UNLIT, LIT = "#2c2e34", "#d0d0d0", "#04050a", "#c8f5ff"


class Film:
    """The frames that one panel scanned between the marks start and end."""

    def __init__(self, model, log, options):
        marks = {
            words[2]: int(words[0])
            for words in map(str.split, log.read_text().splitlines())
            if words[1] == "mark"
        }
        self.start = marks["start"]
        self.length = marks["end"] - self.start

        with TemporaryDirectory() as folder:
            result = subprocess.run(
                [model, *options.split(), "--scan", "second",
                 "--pbm", f"{folder}/%s", log],
                stderr=subprocess.PIPE, text=True)
            # Status 1 is a broken rule, and ssd130x breaks some.
            if result.returncode not in (0, 1):
                sys.exit(result.stderr)
            self.times = sorted(int(path.name)
                                for path in Path(folder).iterdir())
            self.frames = [as_glass(Path(folder, str(time)))
                           for time in self.times]

    def at(self, time):
        return self.frames[bisect_right(self.times, self.start + time) - 1]


def as_glass(path):
    with Image.open(path) as pbm:
        large = ImageOps.scale(pbm.convert("L"), SCALE, Image.NEAREST)
    return ImageOps.colorize(large, black=LIT, white=UNLIT)


def lay_out(films):
    """Return the captions as a picture, and the place of each film on it."""
    font = ImageFont.truetype("DejaVuSans.ttf", 12)
    column = 128 * SCALE + MARGIN
    heights = [films[name, DRIVERS[0]].at(0).height for name in FILMS]
    page = Image.new("RGB", (
        MARGIN + column * len(DRIVERS),
        MARGIN + LINE + sum(LINE + height + MARGIN for height in heights),
    ), PAPER)
    draw = ImageDraw.Draw(page)

    places, top = {}, MARGIN
    for (name, (caption, _)), height in zip(FILMS.items(), heights):
        for index, driver in enumerate(DRIVERS):
            left = MARGIN + index * column
            draw.text((left, top), f"{driver}, {caption}", INK, font)
            places[name, driver] = left, top + LINE
        top += LINE + height + MARGIN
    draw.text((MARGIN, top), f"On the model, slowed {SLOWER} times", INK, font)
    return page, places


def main(model, folder, gif):
    films = {
        (name, driver):
            Film(model, Path(folder, f"{name}.{driver}.log"), options)
        for name, (_, options) in FILMS.items() for driver in DRIVERS
    }
    page, places = lay_out(films)

    shots = []
    for time in range(0, min(film.length for film in films.values()), STEP_NS):
        for key, film in films.items():
            page.paste(film.at(time), places[key])
        shots.append(page.copy())

    palette = shots[0].quantize(16, Image.MAXCOVERAGE)
    first, *rest = (shot.quantize(palette=palette, dither=Image.NONE)
                    for shot in shots)
    first.save(gif, save_all=True, append_images=rest, duration=GIF_FRAME_MS,
               loop=0)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
