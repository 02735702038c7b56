# SPDX-License-Identifier: GPL-2.0-only
"""Someone who answers setup's questions from the model's glass alone."""

import re

from PIL import Image, ImageChops, ImageOps

SHAPES = """
### .#. ### ### #.# ### ### ### ### ### ...
#.# ##. ..# ..# #.# #.. #.. ..# #.# #.# #.#
#.# .#. ### ### ### ### ### ..# ### ### .#.
#.# .#. #.. ..# ..# ..# #.# ..# #.# ..# #.#
### ### ### ### ..# ### ### ..# ### ### ...
"""
LETTERS = {"".join(rows): letter for letter, *rows in zip(
    "0123456789x", *map(str.split, SHAPES.strip().splitlines()))}


def rows_of(picture):
    marks = "".join(".#"[bool(pixel)] for pixel in picture.getdata())
    return re.findall(f".{{{picture.width}}}", marks)


def read(picture):
    """Return the figures, of any size, that are all there is to see."""
    if not (box := picture.getbbox()) or (box[3] - box[1]) % 5:
        return ""
    text, scale = picture.crop(box), (box[3] - box[1]) // 5
    small = text.resize((max(1, text.width // scale), 5), Image.NEAREST)
    if small.resize(text.size, Image.NEAREST) != text:
        return ""
    rows = rows_of(small)
    return "".join(LETTERS.get("".join(row[x:x + 3] for row in rows), "?")
                   for x in range(0, small.width, 4))


def sides(picture):
    """Whether the left, top, right and bottom edges are lit all along."""
    rows = rows_of(picture)
    return ["." not in line for line in (
        [row[0] for row in rows], rows[0], [row[-1] for row in rows],
        rows[-1])]


def is_card(picture):
    inside = ImageOps.crop(picture, 1)
    corner = rows_of(inside.crop((0, 0, 5, 5)))
    inside.paste(0, (0, 0, 5, 5))
    return (all(sides(picture)) and read(inside) == "%dx%d" % picture.size
            and corner == ["#" * (5 - y) + "." * y for y in range(5)])


def has_figures(picture):
    """Whether a size can be read upright, wherever the border is."""
    middle = picture.crop((0, 8, picture.width, picture.height - 8))
    for x, column in enumerate(zip(*rows_of(middle))):
        if "." not in column:
            middle.paste(0, (x, 0, x + 1, middle.height))
    return re.fullmatch(r"\d+x\d+", read(middle))


def is_noise(picture):
    """Whether a good part of it is grain, in which neighbours differ."""
    def changes(dx, dy):
        return ImageChops.logical_xor(picture,
                                      ImageChops.offset(picture, dx, dy))
    grain = ImageChops.logical_and(changes(1, 0), changes(0, 1))
    return grain.histogram()[0] < 0.94 * picture.width * picture.height


def boxes(picture):
    """Return the left, top and number of each box that has four sides."""
    rows, found = rows_of(picture), []
    for y, row in enumerate(rows[:-10]):
        for x in (top.start() for top in re.finditer("#{11}", row)):
            box = picture.crop((x, y, x + 11, y + 11))
            if all(sides(box)):
                found.append((x, y, read(ImageOps.crop(box, 1))))
    return found


class User:
    """`look` returns the glass, and whether it is very dim."""

    def __init__(self, look, two_colours=False):
        self.look, self.two_colours = look, two_colours
        self.questions = 0  # about the glass
        self.has_given_size = False

    def answer(self, text):
        text = " ".join(text.split())
        if "(y or n)" in text:
            return "y"
        self.questions += 1
        glass, dim = self.look()

        def choose(words):
            return re.search(rf"(\d) [A-Z][^.]*{words}", text)[1]

        if "that strip" in text:
            return choose("the top")
        if "How many pixels" in text:
            self.has_given_size = True
            return "%dx%d" % glass.size
        if edge := re.search(r"nearest to the (\w+) edge", text):
            axis = edge[1] in ("top", "bottom")
            nearest = min if edge[1] in ("left", "top") else max
            return nearest(boxes(glass), key=lambda box: box[axis],
                           default=(0, 0, "0"))[2]
        if not glass.getbbox() or is_noise(glass):
            return "0"
        if "How many short lines" in text:
            lines = rows_of(glass) + rows_of(glass.transpose(Image.ROTATE_90))
            return str(len(re.findall("#{10,}", " ".join(lines))))
        if "first of these" in text:
            rows = rows_of(glass)
            upright = any(row[0] + row[-1] != "##" for row in rows
                          if "#" in row[8:-8])
            return choose("size of my glass" if not self.has_given_size else
                          "left or the right" if upright else
                          "top or the bottom")
        if is_card(glass):
            return choose("very dim" if dim else "another colour"
                          if self.two_colours else "all there")
        for words, turns in (
                ("upside down", [Image.ROTATE_180]),
                ("on its side", [Image.ROTATE_90, Image.ROTATE_270,
                                 Image.TRANSPOSE, Image.TRANSVERSE]),
                ("mirrored", [Image.FLIP_LEFT_RIGHT, Image.FLIP_TOP_BOTTOM])):
            if any(is_card(glass.transpose(turn)) for turn in turns):
                return choose(words)
        upside_down = has_figures(glass.transpose(Image.ROTATE_180))
        return choose("upside down" if upside_down and not has_figures(glass)
                      else "cut off")
