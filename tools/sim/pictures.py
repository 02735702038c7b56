# SPDX-License-Identifier: GPL-2.0-only
"""Pictures of the glass: taking them from the model, saving and comparing."""

import io
import subprocess
from pathlib import Path
from typing import BinaryIO

from PIL import Image, ImageChops, UnidentifiedImageError

from . import Failure

MARK = b" mark ssd131x-sim start"
FORGIVEN = " (forgiven)"
MISSING, EXTRA = "#ff4040", "#40ff40"
ZOOM = 4
LONGEST_FRAME_MS = 600_000  # a GIF can hold little more
LAST_FRAME_MS = 1000  # at least, so that it is seen before the GIF repeats


def glass(model: list[str], log: Path) -> tuple[Image.Image, list[str]]:
    """Return the last picture, and the rules that were broken."""
    done = subprocess.run([*model, "--pbm", "-", "--text", log],
                          capture_output=True, start_new_session=True)
    said = done.stderr.decode().strip()
    if done.returncode not in (0, 1):
        raise Failure(said.removeprefix("ssd131x-model: "))
    pbm, _, text = done.stdout.partition(b"end: ")
    # In a PBM file 1 is black, and from the model it is lit.
    plain = Image.open(io.BytesIO(pbm)).convert("L")
    picture = plain.point(lambda value: 255 - value, "1")
    picture.info["state"] = text.splitlines()[0].decode()
    rules = [line for line in said.splitlines() if line.startswith("V")]
    if done.returncode == 0:
        rules = [line for line in rules if line.endswith(FORGIVEN)]
    return picture, rules


def is_dark(frame: Path) -> bool:
    _, _, rows = frame.with_suffix(".pbm").read_bytes().split(b"\n", 2)
    return b"1" not in rows


def save_film(model: list[str], log: Path, path: Path) -> None:
    """Write a GIF that begins when the running command first shows light."""
    start = end = 0
    with open(log, "rb") as lines:
        for line in lines:
            end = int(line.split()[0])
            if not start and line.rstrip().endswith(MARK):
                start = end
    folder = log.with_name("film")
    folder.mkdir(exist_ok=True)
    subprocess.run([*model, "--changes", "--png", "%s.png", "--pbm", "%s.pbm",
                    log], cwd=folder, stderr=subprocess.DEVNULL)
    names = {int(file.stem): file for file in folder.glob("[0-9]*.png")}
    names[end] = folder / "end.png"
    times = sorted(names)
    while len(times) > 1 and (times[1] <= start or is_dark(names[times[0]])):
        del times[0]
    # A GIF counts in hundredths of a second.
    ticks = [max(time, start) // 10**7 * 10 for time in times]
    lengths = [min(max(b - a, 20), LONGEST_FRAME_MS)
               for a, b in zip(ticks, ticks[1:])]
    frames = (Image.open(names[time]) for time in times)
    next(frames).save(path, "GIF", save_all=True, append_images=frames,
                      duration=[*lengths, LAST_FRAME_MS], loop=0)


def load(path: Path, size: tuple[int, int],
         content: BinaryIO | None = None) -> Image.Image:
    """Read a picture in which light is lit, and what is transparent is not."""
    try:
        with Image.open(content or path) as image:
            if image.size != size:
                raise Failure(
                    f"{path} is {image.width}x{image.height}, and the panel "
                    f"is {size[0]}x{size[1]}")
            if image.mode.startswith("I"):  # 16 bits of grey
                image = image.convert("I").point(lambda value: value / 257)
            black = Image.new("RGBA", size, "black")
            flat = Image.alpha_composite(black, image.convert("RGBA"))
    except UnidentifiedImageError:
        raise Failure(f"{path} is not a picture in a known format")
    except (OSError, ValueError, SyntaxError,
            Image.DecompressionBombError) as error:
        raise Failure(
            f"cannot read {path}: {getattr(error, 'strerror', '') or error}")
    # As in the driver, a pixel is lit when its brightest channel is.
    red, green, blue, _ = flat.split()
    brightest = ImageChops.lighter(ImageChops.lighter(red, green), blue)
    return brightest.point(lambda value: 255 if value >= 128 else 0, "1")


def difference_of(path: Path) -> Path:
    return Path(f"{path.stem}.diff.png")


def compare(seen: Image.Image, expected: Image.Image, path: Path,
            out: BinaryIO | None = None) -> str:
    """If the glass is not the picture from `path`, draw and say how."""
    wrong = ImageChops.logical_xor(seen, expected)
    count: int = sum(wrong.histogram()[1:])
    if not count:
        return ""
    picture = seen.convert("RGB").point(lambda value: value // 2)
    picture.paste(MISSING, mask=ImageChops.logical_and(wrong, expected))
    picture.paste(EXTRA, mask=ImageChops.logical_and(wrong, seen))
    picture.resize((ZOOM * seen.width, ZOOM * seen.height),
                   Image.Resampling.NEAREST
                   ).save(out or difference_of(path), "PNG")
    return (f"the panel differs from {path} in {count} of its pixels; "
            f"{difference_of(path)} shows the missing ones in red, and the "
            "extra ones in green")
