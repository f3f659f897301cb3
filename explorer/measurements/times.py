"""Numbers, dates and durations in cells, and times or patches in headings."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from explorer.measurements.names import NO_NAME, is_missing
from explorer.support.inputs import InputError, quote

LARGEST = 1e30  # The squares and sums of larger numbers could overflow.
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# A day with or without its time, or a week, a month or a quarter as pandas writes them.
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T/].*)?|\d{4}-\d\d|\d{4}Q[1-4]")
_DURATION = re.compile(r"(-?\d[\d.e+-]*) days?(?:,? \+?(\d+):(\d\d):(\d\d(?:\.\d+)?))?")
_OFFSET = re.compile(r"\d[ T]\d.*(Z|UTC|[+-]\d\d(:?\d\d)?)$")
_DATE_FROM_R = re.compile(r"^X(\d{4})\.(\d\d)\.(\d\d)$")
NUMBERED = re.compile(r"(\D*?)((?:(?<!\w)-)?\d+(?:[.,]\d+)?(?:[eE][+-]\d+)?)(\D*)")


@dataclass(frozen=True)
class Family:
    """Headings that differ only in a number or a date, such as "day 1" and "day 2"."""

    word: str  # What stands beside the number, in lower case.
    numbers: dict[int, float]  # For each column.


def is_dated(text: str) -> bool:
    """Whether the text is a date or a duration."""
    return bool(_DATE.fullmatch(text) or _DURATION.fullmatch(text))


def days_of(text: str) -> float:
    """The length of a duration, or the days from 1970 to the start of a date."""
    if duration := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups())
        return days + (hours + (minutes + seconds / 60) / 60) / 24
    text = text.partition("/")[0].replace(" UTC", "Z")
    if text[4] == "Q":
        text = f"{text[:4]}-{3 * int(text[5]) - 2:02}"
    if text.count("-") == 1:
        text += "-01"
    moment = datetime.fromisoformat(text)
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) / timedelta(days=1)


def rough_number(cell: str | float) -> float:
    """A cell's value, or NaN. It never refuses, so it serves to judge what a column holds."""
    try:
        number = float(cell.replace(",", ".") if isinstance(cell, str) else cell)
    except ValueError:
        try:
            number = days_of(str(cell)) if is_dated(str(cell)) else math.nan
        except ValueError:
            number = math.nan
    return number if abs(number) <= LARGEST else math.nan


def is_number(text: str) -> bool:
    return not math.isnan(rough_number(text))


def check_one_clock(texts: Sequence[str]) -> None:
    """Refuse times that cannot be compared, as when only some give their offset from UTC."""
    if not any(map(is_dated, texts)):
        return
    examples = {
        (is_dated(text), bool(_DATE.fullmatch(text)), bool(_OFFSET.search(text))): text
        for text in dict.fromkeys(texts)
        if not is_missing(text)
    }
    if len(examples) > 1:
        first, second, *_ = map(quote, examples.values())
        raise InputError(
            f"The times {first} and {second} cannot be compared: write all as numbers or all as "
            "dates, and give all or none an offset from UTC."
        )


def _word_and_number(heading: str) -> tuple[tuple[str, str], float] | None:
    """The text before and after a heading's number, and that number."""
    heading = _DATE_FROM_R.sub(r"\1-\2-\3", heading)
    if is_dated(heading):
        try:
            return ("", "date" if _DATE.fullmatch(heading) else "day"), days_of(heading)
        except ValueError:
            raise InputError(f"The heading {quote(heading)} is not a real date.") from None
    match = NUMBERED.fullmatch(heading)
    if not match:
        return None
    before, after = (re.sub(r"(?<=.)s$", "", x.strip(" _.").lower()) for x in match.group(1, 3))
    return (before, after), float(match[2].replace(",", "."))


def family_of(headings: Mapping[int, str]) -> Family:
    """The largest family among the headings of these columns. It may be empty."""
    families: defaultdict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for column, heading in headings.items():
        parts = _word_and_number(heading)
        if parts and not NO_NAME.fullmatch(heading):
            families[parts[0]][column] = parts[1]
    words = max(families, key=lambda words: len(families[words]), default=("", ""))
    return Family(" ".join(words).strip(), families[words])
