# SPDX-License-Identifier: GPL-2.0-only
"""The guesses, and the questions about the glass that decide between them."""

from __future__ import annotations

from ..description import PUMP, Description
from ..errors import Error, Refused
from . import cards
from .catalogue import chips, is_hat, modules, size_of
from .talk import ask, say
from .trial import Picture, Trial

_IREF = "internal-iref-microamp"
_WIRING = ("col-offset", "com-offset", "com-seq", "com-lrremap", "page-offset")
_NOTHING = "Nothing shows, or only noise."
_COMMON, _SH1106 = "128x64", "sh1106-128x64"
# The SH1107 whose converter stays off comes first.
_SH1107 = ("sh1107-64x128", "sh1107-128x128")


class _Back(Exception):
    """The user takes the last answer back."""


def _pumps(glass: Description) -> bool:
    return chips()[glass.chip].has_pump and glass.get(PUMP, 1) != 0


def _look_alike(glass: Description) -> object:
    """Return what is equal for two that differ only in drive or by a turn."""
    return (glass.chip[:2] == "sh", chips()[glass.chip].size, size_of(glass),
            _pumps(glass), [glass.get(name) for name in _WIRING],
            glass.get("segment-no-remap") == glass.get("com-invdir"))


def _com_axis(glass: Description) -> int:
    """Return 0 if the chip scans its columns, and 1 if it scans its rows."""
    return int(glass.chip != "sh1107")


def without_pump(glass: Description) -> Description:
    return glass.but({PUMP: 0} if chips()[glass.chip].has_pump else {})


class Dialogue:
    """:param current: The description in force, which a like guess yields to.
    :param pump_off: Whether the firmware has switched the pump off.
    """

    def __init__(self, trial: Trial, current: Description | None,
                 pump_off: bool) -> None:
        self._trial, self._current, self._pump_off = trial, current, pump_off
        self.band = 0  # the row at which the colour changes
        # None stands for a question that the driver's refusal kept unasked.
        self._answers: list[str | None] = []
        self._asked, self._refusal = 0, ""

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

    def run(self, chip: str, first: Description | None) -> Description:
        """Return what the user finds right. `chip` only orders the guesses."""
        while True:
            self._asked = 0
            try:
                return self._search(chip, first)
            except _Back:
                # The answers that are left are then played again, unseen.
                while self._answers.pop() is None:
                    pass

    def _ask(self, glass: Description, picture: Picture, question: str,
             choices: dict[str, str], pattern: str = "") -> str:
        if self._asked == len(self._answers):
            try:
                self._trial.show(glass, picture)
            except Refused as refusal:
                self._refusal = f" Last of all, {refusal}."
                self._answers.append(None)
            else:
                back = {"b": "Go back a step."} if any(self._answers) else {}
                answer = ask(question, pattern,
                             {**choices, "0": choices.get("0", _NOTHING),
                              **back})
                if answer == "b":
                    raise _Back
                self._answers.append(answer)
        self._asked += 1
        return self._answers[self._asked - 1] or "0"

    def _search(self, chip: str, first: Description | None) -> Description:
        if first and (found := self._judge(first)):
            return found
        likely = {"sh1106": (_SH1106,), "sh1107": _SH1107}.get(chip, ())
        for name in dict.fromkeys(
                (*likely, _COMMON, _SH1107[0], _SH1106, _SH1107[1])):
            found = (self._count() if name == _COMMON
                     else self._judge(self._guess(name)))
            # Beside a vcc-supply, the driver refuses a stated pump voltage.
            if name == _SH1106 and self._answers[self._asked - 1] is None:
                found = self._judge(without_pump(self._guess(name)))
            if found:
                return found
        raise Error(
            "no guess gave a picture, so nothing has changed." + self._refusal
            + " The boot file or tree keeps the charge pump off, which most "
            "modules need." * self._pump_off
            + " Check the module's power, and its RES pin if it has one. If "
            "you know the module or its pins, name them with --module")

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

    def _judge(self, glass: Description) -> Description | None:
        """Show the card until it is right, or nothing shows."""
        while True:
            choices = {"1": "It is all there, and right."}
            if size_of(glass) == (128, 64) and not glass.get("rotation") % 180:
                choices["2"] = ("It is right, and a strip along one edge has "
                                "another colour.")
            choices |= {"3": "It is upside down.", "4": "It lies on its side.",
                        "5": "It is mirrored.",
                        "6": "It is cut off, too small, or jumbled."}
            # That glass is rated for less than the chip's own reference gives.
            if (glass.chip in ("ssd1306", "ssd1315") and not glass.get(_IREF)
                    and size_of(glass) != (64, 32)):
                choices["7"] = "It is very dim."
            answer = self._ask(
                glass, cards.card, "The glass should show a border along all "
                "its edges, a solid corner at the top left, and its size in "
                "figures. What do you see?" + " This try leaves the chip's "
                "charge pump off, so most modules stay dark."
                * (not _pumps(glass) and not self._pump_off), choices)
            if answer in "012":
                self.band = self._find_band(glass) if answer == "2" else 0
                return None if answer == "0" else glass
            if answer in "34":
                turn = glass.get("rotation") + (180 if answer == "3" else 90)
                glass = glass.but({"rotation": turn % 360 or False})
            elif answer == "5":
                glass = self._mirror(glass)
            elif answer == "7":
                glass = glass.but({_IREF: 30})
            elif adjusted := self._adjust(glass):
                glass = adjusted
            else:
                return None

    def _find_band(self, glass: Description) -> int:
        return {"1": 16, "2": 48, "0": 0}[self._ask(
            glass, cards.card, "Where is that strip?",
            {"1": "At the top.", "2": "At the bottom.", "0": "Nowhere."})]

    def _mirror(self, glass: Description) -> Description:
        spare = chips()[glass.chip].size[0] - size_of(glass)[0]
        return glass.but({
            "segment-no-remap": not glass.get("segment-no-remap"),
            "col-offset": _com_axis(glass) * (spare - glass.get("col-offset"))
            or False})

    def _adjust(self, glass: Description) -> Description | None:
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
            return self._resize(glass, cards.card)
        if answer == "4":
            sequential = not glass.get("com-seq")
            swap = bool(glass.get("com-lrremap")) != (not sequential)
            return glass.but({"com-seq": sequential,
                              "com-lrremap": swap and glass.chip != "sh1106"})
        if answer == "0":
            return None
        return self._align(
            glass, (int(answer) + glass.get("rotation") // 90) % 2)

    def _resize(self, glass: Description, picture: Picture
                ) -> Description | None:
        """Take the size from the user, and guess that the glass is centred."""
        columns, rows = chips()[glass.chip].size
        while True:
            answer = self._ask(
                glass, picture, "How many pixels has the glass? The seller "
                "gives them as two numbers, such as 102x64.",
                {"0": "I do not know."}, r"[1-9]\d{0,2}x[1-9]\d{0,2}")
            if answer == "0":
                return None
            width, height = sorted(map(int, answer.split("x")),
                                   reverse=bool(_com_axis(glass)))
            if width <= columns and height <= rows:
                break
            say(f"This chip drives {columns}x{rows} pixels at most.")
            self._answers.pop()
            self._asked -= 1
        margin = (columns - width) // 2
        return glass.but({
            "width": width, "height": height, "multiplex-ratio": False,
            _IREF: (width, height) != (64, 32) and glass.get(_IREF) or False,
            **({"col-offset": margin or False} if _com_axis(glass) else
               {"com-offset": -margin % columns or False})})

    def _align(self, glass: Description, axis: int) -> Description:
        """Find where the glass begins, while all of that axis is driven."""
        length, scanned = size_of(glass)[axis], axis == _com_axis(glass)
        full = chips()[glass.chip].size[axis]
        offset = "com-offset" if scanned else "col-offset"
        whole = glass.but({("width", "height")[axis]: full, offset: False,
                           "rotation": False, "multiplex-ratio": False})
        rotation = glass.get("rotation")
        edge = ("left", "top", "right", "bottom")[(axis - rotation // 90) % 4]
        if axis and not scanned:
            say("Setup cannot move the picture that way; use --module.")
            return glass
        places = range(full if scanned else full - length + 1)
        while len(places) > 1:
            picture, marked = cards.ruler(size_of(whole), axis, places,
                                          rotation)
            number = int(self._ask(
                whole, lambda size: picture, "Of the boxes whose four sides "
                f"all show, which is nearest to the {edge} edge of the glass? "
                "Give its number.", {"0": "No box has four sides."},
                "|".join(map(str, range(1, len(marked) + 1)))))
            bounds = [places[0] - 1, *marked, places[-1]]
            number = number or len(marked) + 1
            places = range(bounds[number - 1] + 1, bounds[number] + 1)
            if not places:
                return glass
        first = places[0]
        if scanned:
            first = -(first + length * bool(glass.get("com-invdir"))) % full
        return glass.but({offset: first or False})
