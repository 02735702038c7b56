# SPDX-License-Identifier: GPL-2.0-only
"""The sizes of the named modules, and ways to measure a 1-bit page."""

import itertools
import re
from pathlib import Path

import pytest

TOP = Path(__file__).parents[3]


def _size_of(module):
    text = module.read_text()
    size = [int(re.search(f"solomon,{side} = <(\\d+)>", text)[1])
            for side in ("width", "height")]
    return tuple(size[::-1] if "rotation = <90>" in text else size)


SIZES = sorted({_size_of(path) for path in TOP.glob("dts/modules/*.dtsi")})
every_size = pytest.mark.parametrize(
    "size", SIZES, ids=[f"{width}x{height}" for width, height in SIZES])


def render(text, size, *options, **more):
    from ssd131x.draw.text import Layout
    return Layout(size, *options, **more).fit(text)


def lit(page):
    return page.width * page.height - page.histogram()[0]


def same(one, other):
    return (one.size, one.tobytes()) == (other.size, other.tobytes())


def margins(page):
    """Left, top, right and bottom"""
    left, top, right, bottom = page.getbbox()
    return left, top, page.width - right, page.height - bottom


def rows(page):
    """Return the bands of the page that dark lines separate."""
    used = page.getprojection()[1]
    bands = [list(ys) for on, ys
             in itertools.groupby(range(page.height), used.__getitem__) if on]
    return [page.crop((0, ys[0], page.width, ys[-1] + 1)) for ys in bands]
