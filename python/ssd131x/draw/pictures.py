# SPDX-License-Identifier: GPL-2.0-only
"""Reading a picture file, within limits, into frames for a panel."""

from __future__ import annotations

import warnings
from typing import IO, Iterator, NamedTuple, cast

from PIL import Image, ImageChops, ImageOps, UnidentifiedImageError

from ..errors import Error
from .reduce import Reducer

# A board with 512 MiB can decode this much, in a bearable time.
MOST_PIXELS = 25_000_000
MOST_PIXELS_IN_ALL = 250_000_000
MOST_FRAMES = 10_000

# The further frames of other formats are pages, layers or previews.
_ANIMATED = ("AVIF", "FLI", "GIF", "PNG", "WEBP")


class Film(NamedTuple):
    """One or more 1-bit frames of the panel's size."""

    frames: list[Image.Image]
    seconds: list[float]  # for each frame
    plays: int  # 0 is for ever


def _grey(image: Image.Image) -> Image.Image:
    """Return a picture upright, in 256 greys, and over black."""
    image = ImageOps.exif_transpose(image) or image
    if image.mode[0] in "IF":
        # Pillow would clip deeper greys to 8 bits, not scale them.
        image = image.convert("F")
        scale = 255 / (cast(float, image.getextrema()[1]) or 1)
        return image.point(lambda level: level * scale + 0.5).convert("L")
    if image.mode == "LAB":
        return image.getchannel("L")
    if image.mode in ("RGBA", "LA", "PA", "P") or "transparency" in image.info:
        grey, alpha = image.convert("RGBA").convert("LA").split()
        return ImageChops.multiply(grey, alpha)
    return image.convert("L")


def _decode(image: Image.Image,
            size: tuple[int, int]) -> Iterator[tuple[Image.Image, float]]:
    """Yield each frame in grey, and its time."""
    described = f"{image.width}x{image.height}"
    # A JPEG file can be decoded at a fraction of its size.
    image.draft("L", (4 * max(size), 4 * max(size)))
    pixels = image.width * image.height
    if pixels > MOST_PIXELS:
        raise Error(f"the picture is {described}, and the limit is "
                    f"{MOST_PIXELS:,} pixels")
    count = getattr(image, "n_frames", 1) if image.format in _ANIMATED else 1
    if count > MOST_FRAMES or count * pixels > MOST_PIXELS_IN_ALL:
        raise Error(f"the animation has {count} frames of {described}, and "
                    f"the limits are {MOST_FRAMES:,} frames and "
                    f"{MOST_PIXELS_IN_ALL:,} pixels in all")
    # A PNG file may begin with a still for programs that cannot animate.
    for number in range(bool(image.info.get("default_image")), count):
        if number:
            image.seek(number)
        grey = _grey(image)
        # As in browsers, a frame that asks for next to no time gets 100 ms.
        milliseconds = image.info.get("duration", 0)
        yield grey, (milliseconds if milliseconds > 10 else 100) / 1000


def load(file: IO[bytes], name: str, size: tuple[int, int]) -> Film:
    """Decode a whole file, so that a broken one never reaches the panel."""
    reducer, seconds = Reducer(size), []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            image = Image.open(file)
            plays = image.info.get("loop", 1)
            if image.format == "GIF" and image.info.get("loop"):
                plays += 1  # it counts the repeats
            for grey, time in _decode(image, size):
                reducer.add(grey)
                seconds.append(time)
    except UnidentifiedImageError:
        raise Error(f"{name}: not a picture that Pillow can read") from None
    except Image.DecompressionBombError:
        raise Error(f"{name}: the picture has more than the limit of "
                    f"{MOST_PIXELS:,} pixels") from None
    except Error as problem:
        raise Error(f"{name}: {problem}") from None
    except MemoryError:
        raise Error(f"{name}: not enough memory to decode it") from None
    except Exception as problem:
        # Pillow's decoders report damage with exceptions of every kind.
        raise Error(f"{name}: the picture is damaged: {problem}") from None
    return Film(reducer.frames(), seconds, plays if len(seconds) > 1 else 1)
