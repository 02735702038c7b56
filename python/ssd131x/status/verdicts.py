# SPDX-License-Identifier: GPL-2.0-only
"""Whether a page's condition holds."""

from __future__ import annotations

from ..conditions import BYTES, RATES, Condition
from ..config import Page
from .readings import Meter, Value, fahrenheit


def _limit(condition: Condition, value: Value, in_fahrenheit: bool) -> float:
    """Return the condition's number in the unit that the reading has."""
    reading, _, _, number, unit = condition
    if reading.amount:
        return number * BYTES.get(unit, (value.full or 0) / 100)
    if unit == "c" and in_fahrenheit:
        return fahrenheit(number)
    if unit == "f" and not in_fahrenheit:
        return (number - 32) * 5 / 9
    return number * RATES.get(unit, 1)


def _verdict(condition: Condition, meter: Meter) -> bool | None:
    """Return None for a comparison whose reading cannot be had."""
    value = meter.read(condition.reading)
    if value.is_pending:
        return False
    if not condition.sign:
        return value.is_known and not value.has_failed and value.text != ""
    if not value.is_known:
        return None
    if condition.sign in ("=", "!="):
        is_equal = " ".join(value.text.split()) == condition.text
        return is_equal == (condition.sign == "=")
    if value.number is None:
        return None
    limit = _limit(condition, value, meter.in_fahrenheit)
    return (value.number > limit if condition.sign == ">"
            else value.number < limit)


def holds(page: Page, meter: Meter) -> bool:
    """A page with no condition always does."""
    verdicts = [_verdict(condition, meter) for condition in page.when]
    return (not verdicts or True in verdicts
            or (page.is_urgent and None in verdicts))
