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
    marks = "".join("#" if pixel else "." for pixel in picture.getdata())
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
    """Return the size that can be read upright, wherever the border is."""
    middle = picture.crop((0, 8, picture.width, picture.height - 8))
    for x, column in enumerate(zip(*rows_of(middle))):
        if "." not in column:
            middle.paste(0, (x, 0, x + 1, middle.height))
    return "".join(re.findall(r"^\d+x\d+$", read(middle)))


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


def is_legible(picture):
    """Whether there are whole boxes, and each holds a number."""
    return bool(boxes(picture)) and all(
        number.isdigit() for _, _, number in boxes(picture))


TURNS = (("upside down", [Image.ROTATE_180]),
         (" sides?", [Image.ROTATE_90, Image.ROTATE_270, Image.TRANSPOSE,
                      Image.TRANSVERSE]),
         ("mirrored", [Image.FLIP_LEFT_RIGHT, Image.FLIP_TOP_BOTTOM]))


class User:
    """`look` returns the glass, now or later, and whether it is very dim.

    :param chip: What the seller says, or nothing.
    """

    def __init__(self, look, two_colours=False, knows_size=True, chip=""):
        self.look, self.two_colours = look, two_colours
        self.knows_size, self.chip = knows_size, chip
        self.questions = 0  # about the glass
        self.has_given_size = False
        self.asked = set()

    @staticmethod
    def is_shifted_sideways(glass):
        return any(row[0] + row[-1] != "##" for row in rows_of(glass)
                   if "#" in row[8:-8])

    def goes_straight(self):
        """A lit side of the border stays in its place, if so."""
        return all(any(sides(self.look("--at", f"+{frames}f")[0]))
                   for frames in (9, 17))

    def answer(self, text):
        text = " ".join(text.split())
        if "(y or n)" in text:
            return "y"
        assert text not in self.asked, "the question has come before"
        self.asked.add(text)
        self.questions += 1
        glass, dim = self.look()

        def choose(words):
            return re.search(rf"(\d) [A-Z][^.]*{words}", text)[1]

        if "that strip" in text:
            return choose("the top")
        if "several chips" in text:
            return re.search(rf"(\d) ({self.chip.upper() or 'I do'})", text)[1]
        if "go straight" in text:
            return choose("straight" if self.goes_straight() else "slant")
        if "Which way" in text:
            return choose("both ways" if self.is_shifted_sideways(glass)
                          else "or down")
        if "How many pixels" in text:
            self.has_given_size = True
            return "%dx%d" % glass.size if self.knows_size else "0"
        if "How do the numbers" in text:
            if is_legible(glass):
                return choose("can be read")
            return choose(next((words for words, turns in TURNS if any(
                is_legible(glass.transpose(turn)) for turn in turns)),
                "out of order"))
        if corner := re.search(r"nearest to the (\w+) (\w+) corner", text):
            down = 1 if corner[1] == "top" else -1
            right = 1 if corner[2] == "left" else -1
            return min(boxes(glass),
                       key=lambda box: right * box[0] + down * box[1])[2]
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
            if not self.has_given_size:
                return choose("size of my glass")
            sideways = self.is_shifted_sideways(glass)
            return choose("left or the" if sideways else "top or the bottom")
        if is_card(glass):
            if dim:
                return choose("very dim")
            return choose("another colour" if self.two_colours
                          else "all there")
        for words, turns in TURNS:
            if any(is_card(glass.transpose(turn)) for turn in turns):
                return choose(words)
        if has_figures(glass) == "%dx%d" % glass.size:
            return choose("shifted")
        upside_down = has_figures(glass.transpose(Image.ROTATE_180))
        return choose("upside down" if upside_down and not has_figures(glass)
                      else "cut off")
