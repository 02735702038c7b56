# SPDX-License-Identifier: GPL-2.0-only
"""Reading a picture file, within limits, into frames for a panel."""

from __future__ import annotations

import os
import warnings
from typing import IO, Callable, Iterator, NamedTuple

from PIL import Image, ImageOps, UnidentifiedImageError

from ..errors import Error, warn
from .greys import Frame
from .reduce import Reducer

# A board with 256 MB can decode this much, in a bearable time.
MOST_PIXELS = 25_000_000
MOST_JPEG_PIXELS = 180_000_000
MOST_PIXELS_IN_ALL = 250_000_000
MOST_FRAMES = 10_000

# The further frames of other formats are pages, layers or previews.
_ANIMATED = ("AVIF", "FLI", "GIF", "PNG", "WEBP")
# By EXIF's orientation. Pillow's own function would copy the whole picture.
_TURNS = dict(enumerate(map(Image.Transpose, (0, 3, 1, 5, 4, 6, 2)), 2))


class Film(NamedTuple):
    """One or more pages, packed to a bit a pixel."""

    size: tuple[int, int]
    frames: list[bytes]
    seconds: list[float]  # for each frame
    plays: int  # 0 is for ever

    def page(self, number: int) -> Image.Image:
        return Image.frombytes("1", self.size, self.frames[number])


class _Decoder:
    """A file whose frames can be gone through more than once."""

    def __init__(self, file: IO[bytes], depth: int, longest: int) -> None:
        self._file, self._depth = file, depth
        self.image = image = Image.open(file)
        self.count = (getattr(image, "n_frames", 1)
                      if image.format in _ANIMATED else 1)
        if self.count > MOST_FRAMES:
            raise Error(f"the animation has {self.count} frames, and the "
                        f"limit is {MOST_FRAMES:,}")
        if image.info.get("progressive"):
            # libjpeg holds all of such a file, two bytes a sample, and would
            # report a lack of memory as damage. So ask for as much first.
            shares = [h * v for _, h, v, _ in image.layer]
            need = 2 * image.width * image.height * sum(shares) // max(shares)
            if len(bytes(need)) > (os.sysconf("SC_PHYS_PAGES")
                                   * os.sysconf("SC_PAGE_SIZE") * 0.6):
                raise MemoryError
        # A JPEG file can be decoded at a fraction of its size.
        wanted = [4 * longest * side // max(image.size) for side in image.size]
        image.draft("L", (wanted[0] or 1, wanted[1] or 1))
        self.seconds: list[float] = []

    def frames(self, negative: bool) -> Iterator[Frame]:
        if self.count > 1 and self.image.tell():
            self.image = Image.open(self._file)
        image, pixels, self.seconds = self.image, 0, []
        # A PNG file may begin with a still for programs that cannot animate.
        for number in range(bool(image.info.get("default_image")), self.count):
            if number:
                image.seek(number)
            # A GIF's frames may grow, but never shrink.
            each = image.width * image.height
            if pixels + each * (self.count - number) > MOST_PIXELS_IN_ALL:
                raise Error(f"the animation has {self.count} frames of up to "
                            f"{image.width}x{image.height}, and the limit is "
                            f"{MOST_PIXELS_IN_ALL:,} pixels in all")
            pixels += each
            image.load()
            # As in browsers, a frame that asks for next to no time gets 0.1 s.
            time = image.info.get("duration", 0)
            self.seconds.append((time if time > 10 else 100) / 1000)
            yield Frame(image, self._depth, negative)


def _film(source: _Decoder, size: tuple[int, int], invert: bool,
          tell: Callable[[str], None]) -> Film:
    plays = source.image.info.get("loop", 1)
    if source.image.format == "GIF" and source.image.info.get("loop"):
        plays += 1  # it counts the repeats
    negative = all(frame.is_dark_icon() for frame in source.frames(False))
    # Pillow turns a TIFF file by itself.
    orientation = (1 if source.image.format == "TIFF"
                   else source.image.getexif().get(0x0112, 1))
    turn = _TURNS.get(orientation)
    room = (size[1], size[0]) if orientation in (5, 6, 7, 8) else size
    frames = []
    for bits in Reducer(lambda: source.frames(negative), room, tell).one_bit():
        if turn is not None:
            bits = bits.transpose(turn)
        page = Image.new("1", size)
        page.paste(ImageOps.invert(bits) if invert else bits,
                   ((size[0] - bits.width) // 2, (size[1] - bits.height) // 2))
        frames.append(page.tobytes())
    if not any(map(any, frames)):
        tell("it is all dark")
    return Film(size, frames, source.seconds, plays if frames[1:] else 1)


def load(file: IO[bytes], name: str, size: tuple[int, int],
         invert: bool = False) -> Film:
    """Decode a whole file, so that a broken one never reaches the panel."""
    head = file.read(25)
    most = MOST_JPEG_PIXELS if head.startswith(b"\xff\xd8") else MOST_PIXELS
    depth = head[-1] if head.startswith(b"\x89PNG") else 8
    # Pillow refuses twice this, for any frame, before it takes the memory.
    usual, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, most // 2
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _film(_Decoder(file, depth, max(size)), size, invert,
                         lambda sentence: warn(f"{name}: {sentence}"))
    except UnidentifiedImageError:
        raise Error(f"{name}: not a picture that Pillow can read") from None
    except Image.DecompressionBombError:
        raise Error(f"{name}: the picture has more than the limit of "
                    f"{most:,} pixels") from None
    except Error as problem:
        raise Error(f"{name}: {problem}") from None
    except MemoryError:
        raise Error(f"{name}: not enough memory to decode it") from None
    except Exception as problem:
        # Pillow's decoders report damage with exceptions of every kind.
        raise Error(f"{name}: the picture is damaged: {problem}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = usual
