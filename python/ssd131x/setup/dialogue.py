# SPDX-License-Identifier: GPL-2.0-only
"""The guesses, and the questions about the glass that decide between them."""

from __future__ import annotations

from typing import NamedTuple

from ..description import PUMP, Description
from ..errors import Error
from . import cards, edges, geometry
from .catalogue import chips, is_hat, modules, size_of
from .geometry import JUMBLED, MIRRORED, ON_ITS_SIDE, UPSIDE_DOWN
from .interview import Interview
from .talk import say
from .trial import Picture, Trial

_IREF = "internal-iref-microamp"
# Glass of this size is rated for less than the chip's own reference gives.
_DELICATE = 64, 32
_WIRING = ("col-offset", "com-offset", "com-seq", "com-lrremap", "page-offset")
_COMMON, _SH1106 = "128x64", "sh1106-128x64"
# The SH1107 whose converter stays off comes first.
_SH1107 = ("sh1107-64x128", "sh1107-128x128")
_CARD = ("The glass should show a border along all its edges, a solid corner "
         "at the top left, and its size in figures.")
_HOW_MANY_PIXELS = "How many pixels has the glass?"
_SHIFTED, _DIM = "7", "8"


class Start(NamedTuple):
    """What the user has said of the module, which is tried first."""

    glass: Description
    names_chip: bool = True
    names_size: bool = True


def _pumps(glass: Description) -> bool:
    return chips()[glass.chip].has_pump and glass.get(PUMP, 1) != 0


def _look_alike(glass: Description) -> object:
    """Return what is equal for two that differ only in drive or by a turn."""
    return (glass.chip[:2] == "sh", chips()[glass.chip].size, size_of(glass),
            _pumps(glass), [glass.get(name) for name in _WIRING],
            glass.get("segment-no-remap") == glass.get("com-invdir"))


def _within_rating(glass: Description) -> Description:
    return glass.but({_IREF: False}) if size_of(glass) == _DELICATE else glass


def _with_its_reference(glass: Description) -> Description:
    """Give a module that the user has confirmed what its guess went without.

    A buyer cannot tell that it is dim, having nothing to compare it with.
    """
    for module in modules().values():
        if module.get(_IREF) and _look_alike(module) == _look_alike(glass):
            return glass.but({_IREF: glass.get(_IREF, module.get(_IREF))})
    return glass


def without_pump(glass: Description) -> Description:
    return glass.but({PUMP: 0} if chips()[glass.chip].has_pump else {})


class Dialogue:
    """:param current: The description in force, which a like guess yields to.
    :param pump_off: Whether the firmware has switched the pump off.
    """

    def __init__(self, trial: Trial, current: Description | None,
                 pump_off: bool) -> None:
        self._interview = Interview(trial)
        self._ask = self._interview.ask
        self._current, self._pump_off = current, pump_off
        self.band = 0  # the row at which the colour changes

    def _guess(self, name: str) -> Description:
        """Return a named module, less what might harm other glass."""
        glass = modules()[name].but({_IREF: False})
        if self._pump_off:
            glass = without_pump(glass)
        elif glass.get(PUMP) > 7_500_000:
            glass = glass.but({PUMP: 7_400_000})
        if self._current and _look_alike(self._current) == _look_alike(glass):
            return self._current
        return glass

    def likeliest(self, chip: str) -> Description:
        """Keep the current description, unless the chip contradicts it."""
        if (current := self._current) and chip in (
                "", current.chip if current.chip[:2] == "sh" else "ssd1315"):
            return current
        name = {"sh1106": _SH1106, "sh1107": _SH1107[1]}.get(chip, _COMMON)
        glass = self._guess(name)
        return without_pump(glass) if chip == "sh1107" else glass

    def run(self, chip: str, start: Start | None) -> Description:
        """Return what the user finds right. `chip` only orders the guesses."""
        def questions() -> Description:
            if start and (found := self._try(start)):
                return found if start.names_chip else self._settle_chip(found)
            return self._settle_chip(_with_its_reference(self._search(chip)))
        return self._interview.run(questions)

    def _try(self, start: Start) -> Description | None:
        glass = start.glass
        if start.names_size:
            return self._judge(glass)
        size = self._ask_size(glass, cards.card)
        if not size:
            measured = edges.measure(self._interview, glass)
            return measured and self._judge(measured)
        # The scan stays as the sequence has it.
        ratio = glass.get(geometry.RATIO, geometry.least_ratio(glass))
        if geometry.scanned_axis(glass) == 1:
            glass = geometry.centred(glass, size)
        glass = glass.but(dict(zip(geometry.LENGTH, size)))
        return self._judge(geometry.with_ratio(glass, ratio))

    def _search(self, chip: str) -> Description:
        likely = {"sh1106": (_SH1106,), "sh1107": _SH1107}.get(chip, ())
        for name in dict.fromkeys(
                (*likely, _COMMON, _SH1107[0], _SH1106, _SH1107[1])):
            found = (self._count() if name == _COMMON
                     else self._judge(self._guess(name)))
            # Beside a vcc-supply, the driver refuses a stated pump voltage.
            if name == _SH1106 and self._interview.last_was_refused:
                found = self._judge(without_pump(self._guess(name)))
            if found:
                return found
        # Small glass may lie where it shows none of the short lines.
        if not self._interview.has_seen_light:
            measured = edges.measure(self._interview, self._guess(_COMMON))
            if found := measured and self._judge(measured):
                return found
        raise Error(self._failure())

    def _failure(self) -> str:
        if self._interview.has_seen_light:
            return ("the glass lights up, but no guess gave the right "
                    "picture, so nothing has changed. If the seller gives a "
                    "start-up sequence, pass it to --sequence")
        sentences = ["no guess gave a picture, so nothing has changed"]
        if self._interview.refusal:
            sentences.append(f"Last of all, {self._interview.refusal}")
        if self._pump_off:
            sentences.append("The boot file or tree keeps the charge pump "
                             "off, which most modules need")
        return ". ".join([
            *sentences, "Check the module's power, and its RES pin if it has "
            "one. If you know the module or its pins, name them with --module"
        ])

    def _count(self) -> Description | None:
        """Find a module that has one of Solomon's chips."""
        common = modules()[_COMMON]
        common = without_pump(common) if self._pump_off else common
        count = int(self._ask(
            common, cards.dashes, "How many short lines does the glass show? "
            "They may be very dim. Do not count specks along an edge.", {},
            r"\d\d?"))
        if not count:
            return None
        fitting = [name for name, glass in modules().items()
                   if not glass.chip.startswith("sh")
                   and cards.dashes_on(glass) == count]
        # Glass that stays dark with the pump off is known to have a pump.
        fitting.sort(key=lambda name: (
            chips()[modules()[name].chip].has_pump != self._pump_off,
            is_hat(name), modules()[name].chip.startswith("sp")))
        tried = []
        for glass in map(self._guess, fitting):
            if _look_alike(glass) not in tried:
                tried.append(_look_alike(glass))
                if found := self._judge(glass):
                    return found
        resized = self._resize(common, cards.dashes)
        return resized and self._judge(resized)

    def _ask_about_card(self, glass: Description, lead: str) -> str:
        choices = {"1": "It is all there, and right."}
        if size_of(glass) == (128, 64) and not glass.get("rotation") % 180:
            choices["2"] = ("It is right, and a strip along one edge has "
                            "another colour.")
        choices |= {UPSIDE_DOWN: "It is upside down.",
                    ON_ITS_SIDE: "It lies on its side.",
                    MIRRORED: "It is mirrored.",
                    JUMBLED: "It is cut off, too small, or jumbled.",
                    _SHIFTED: "It is shifted or wrapped round."}
        if (glass.chip in ("ssd1306", "ssd1315") and not glass.get(_IREF)
                and size_of(glass) != _DELICATE):
            choices[_DIM] = "It is very dim."
        if self._interview.has_asked(_CARD):
            question = f"{lead} How does the card look now?"
        else:
            question = f"{lead} {_CARD} What do you see?"
        return self._ask(glass, cards.card, question, choices)

    def _judge(self, glass: Description) -> Description | None:
        """Show the card until it is right, or nothing shows."""
        lead = "Setup now tries %s for %dx%d pixels." % (glass.chip.upper(),
                                                         *size_of(glass))
        if not _pumps(glass) and not self._pump_off:
            lead += " No charge pump runs, so most modules stay dark."
        while True:
            answer = self._ask_about_card(glass, lead)
            if answer in "012":
                self.band = self._find_band(glass) if answer == "2" else 0
                return None if answer == "0" else glass
            mended, deed = self._mend(glass, answer)
            if not mended:
                return None
            if mended == glass:
                deed = "found nothing to change"
            glass, lead = mended, f"Setup has {deed}."

    def _mend(self, glass: Description, answer: str
              ) -> tuple[Description | None, str]:
        """Return the next try for a complaint, and say what was done."""
        if answer == JUMBLED:
            return self._adjust(glass)
        if answer == _SHIFTED:
            return self._shift(glass), "moved the picture"
        if answer == _DIM:
            return (glass.but({_IREF: 30}),
                    "switched the chip's own reference current on")
        return geometry.corrected(glass, answer)

    def _find_band(self, glass: Description) -> int:
        return {"1": 16, "2": 48, "0": 0}[self._ask(
            glass, cards.card, "Where is that strip?",
            {"1": "At the top.", "2": "At the bottom.", "0": "Nowhere."})]

    def _align(self, glass: Description, is_sideways: bool) -> Description:
        is_turned = glass.get("rotation") % 180 != 0
        return edges.align(self._interview, glass,
                           int(is_sideways == is_turned))

    def _shift(self, glass: Description) -> Description:
        answer = self._ask(glass, cards.card, "Which way is it shifted?", {
            "1": "Sideways, or both ways.", "2": "Up or down.",
            "0": "Neither way."})
        return glass if answer == "0" else self._align(glass, answer == "1")

    def _adjust(self, glass: Description) -> tuple[Description | None, str]:
        choices = {"1": "The figures are not the size of my glass.",
                   "2": "The border is missing at the left or the right.",
                   "3": "The border is missing at the top or the bottom."}
        if glass.chip != "sh1107":
            choices["4"] = "Lines are out of order, or every other is missing."
        answer = self._ask(
            glass, cards.card, "Which is the first of these that is true? If "
            "the figures are also turned or mirrored, go back and say that.",
            {**choices, "0": "None of them."})
        if answer == "1":
            return self._resize(glass, cards.card), "resized the picture"
        if answer == "4":
            return geometry.corrected(glass, JUMBLED)
        if answer == "0":
            return None, ""
        return self._align(glass, answer == "2"), "moved the picture"

    def _ask_size(self, glass: Description, picture: Picture
                  ) -> tuple[int, int] | None:
        """Return it as the RAM has it, whichever number the user put first."""
        columns, rows = chips()[glass.chip].size
        axis, height = geometry.scanned_axis(glass), size_of(glass)[1]
        while True:
            answer = self._ask(
                glass, picture, f"{_HOW_MANY_PIXELS} The seller gives them as "
                "two numbers, such as 102x64.",
                {"0": "I do not know, so measure it."},
                r"[1-9]\d{0,2}x[1-9]\d{0,2}")
            if answer == "0":
                return None
            short, long = sorted(map(int, answer.split("x")))
            ways = [(width, height)
                    for width, height in ((short, long), (long, short))
                    if width <= columns and height <= rows]
            if ways:
                # The shorter side is scanned, unless the rows fit as they are.
                return min(ways, key=lambda size: (size[1] != height,
                                                   size[axis]))
            say(f"This chip drives {columns}x{rows} pixels at most.")
            self._interview.forget_last()

    def _resize(self, glass: Description, picture: Picture
                ) -> Description | None:
        """The seller's figures are quicker, but are asked for only once."""
        size = None
        if not self._interview.has_asked(_HOW_MANY_PIXELS):
            size = self._ask_size(glass, picture)
        resized = (geometry.centred(glass, size) if size
                   else edges.measure(self._interview, glass))
        return resized and _within_rating(resized)

    def _settle_chip(self, glass: Description) -> Description:
        """Tell an SSD1306 from an SSD1315, by what only the second can do."""
        # An SSD1306 lacks that level, so whoever chose it knows the chip.
        if glass.chip != "ssd1315" or glass.get("vcomh") == 0x10:
            return glass
        way = "left" if glass.get("rotation") % 180 else "up"
        answer = self._ask(
            glass, cards.card, "Two chips give that picture, but scroll "
            f"differently. The card now rolls {way}. Does it go straight?",
            {"1": "Yes, it goes straight.", "2": "No, it goes at a slant.",
             "0": "It does not move."}, scroll=way)
        if answer == "2":
            return Description("ssd1306", glass.properties)
        return glass
