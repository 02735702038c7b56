# SPDX-License-Identifier: GPL-2.0-only
"""From what a terminal sends to Linux's key codes, for a US keyboard."""

import re

DOWN = 0x10000
CTRL, SHIFT = 29, 42
BUTTONS, KEYBOARD = b"b", b"k"

# Escape sequences are listed without the Esc and the [ or O.
BUTTON_CODES = {
    "A": 103, "B": 108, "C": 106, "D": 105, "P": 59, "Q": 60, "R": 61, "S": 62,
    "15~": 63, "17~": 64, "18~": 65, "19~": 66, "20~": 67, "21~": 68,
    "23~": 87, "24~": 88, "\r": 28, "\n": 28, "\x1b": 1}
OTHER_CODES = {"1~": 102, "2~": 110, "3~": 111, "4~": 107, "5~": 104,
               "6~": 109, "H": 102, "F": 107}
ROWS = {2: ("1234567890-=\x7f\tqwertyuiop[]",
            "!@#$%^&*()_+\x7f\tQWERTYUIOP{}"),
        30: ("asdfghjkl;'`", 'ASDFGHJKL:"~'),
        43: ("\\zxcvbnm,./", "|ZXCVBNM<>?"), 57: (" ", " ")}


def _chord(character: str) -> list[int]:
    for first, (plain, shifted) in ROWS.items():
        if character in plain:
            return [first + plain.index(character)]
        if character in shifted:
            return [SHIFT, first + shifted.index(character)]
    if "\x01" <= character <= "\x1a":
        return [CTRL, *_chord(chr(ord(character) + 0x60))]
    return []


def translate(typed: bytes) -> list[bytes]:
    """Return a message for each key that goes down or up."""
    messages = []
    for sequence, character in re.findall(
            r"(?s)\x1b[\[O]([\d;]*[@-~])|(.)", typed.decode("latin-1")):
        device, codes = KEYBOARD, []
        if sequence in BUTTON_CODES or character in set("\r\n\x1b"):
            device, codes = BUTTONS, [BUTTON_CODES[sequence or character]]
        elif sequence in OTHER_CODES:
            codes = [OTHER_CODES[sequence]]
        elif character:
            codes = _chord(character)
        messages += [device + b"%d" % value for value in
                     [code + DOWN for code in codes] + codes[::-1]]
    return messages
