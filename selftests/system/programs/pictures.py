# SPDX-License-Identifier: GPL-2.0-only
"""Pictures to draw and to expect, as 1-bit Pillow images."""

import random

from PIL import Image, ImageChops, ImageDraw, ImageStat

SIZE = (128, 64)


def dark():
    return Image.new("1", SIZE)


def card(seed=0, size=SIZE):
    """Noise in a border, so that no shift, mirror or turn goes unseen."""
    noise = random.Random(seed).randbytes((size[0] + 7) // 8 * size[1])
    picture = Image.frombytes("1", size, noise)
    edges = (0, 0, size[0] - 1, size[1] - 1)
    ImageDraw.Draw(picture).rectangle(edges, outline=255)
    return picture


def xrgb(picture):
    return picture.convert("RGB").tobytes("raw", "BGRX")


def ssd1307fb_bytes(picture):
    """Rows of whole bytes, with the leftmost pixel in bit 0."""
    return picture.tobytes("raw", "1;R")


def same(one, other):
    return (one.size, one.tobytes()) == (other.size, other.tobytes())


def unlikeness(glass, original):
    """The mean error, of 255, in the grey of each 8x8 square."""
    squares = [image.convert("L").reduce(8) for image in (glass, original)]
    return ImageStat.Stat(ImageChops.difference(*squares)).mean[0]


def as_text(picture):
    pixel = picture.load()
    return "\n".join(
        "".join(" ▀▄█"[bool(pixel[x, y]) + 2 * bool(pixel[x, y + 1])]
                for x in range(picture.width))
        for y in range(0, picture.height - 1, 2))
