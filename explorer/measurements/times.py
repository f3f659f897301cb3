"""Numbers, dates and durations in cells, and times or patches in headings."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from explorer.measurements.names import NO_NAME, is_missing
from explorer.support.inputs import InputError, quote

LARGEST = 1e30  # The squares and sums of larger numbers could overflow.
_EPOCH = datetime(1970, 1, 1)
_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?([ T].*)?|\d{4}-\d\d")  # The year comes first.
_HOURS_AND_MINUTES = re.compile(r"\d+:\d\d")
_DURATION = re.compile(r"(-?[\d.]+ days?,? \+?)?\d+:\d\d(:\d\d(\.\d+)?)?|-?[\d.]+ days?")
_BETWEEN_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_WITH_MARKS = re.compile(
    r"[+-]?(?P<whole>\d*|\d{1,3}([.,]\d{3})+)(?P<rest>[.,]\d+([eE][+-]?\d+)?)?"
)
_OFFSET = re.compile(r"\d[ T]\d.*(Z|[+-]\d\d(:?\d\d)?)$")
NUMBERED = re.compile(r"(\D*?)((?:(?<!\w)-)?\d+(?:[.,]\d+)?(?:[eE][+-]\d+)?)(\D*)")


@dataclass(frozen=True)
class Family:
    """Headings that differ only in a number or a date, such as "day 1" and "day 2"."""

    word: str  # What stands beside the number, in lower case.
    numbers: dict[int, float]  # For each column.


def is_duration(text: str) -> bool:
    return bool(_DURATION.fullmatch(text))


def is_dated(text: str) -> bool:
    """Whether the text is written like a date or a duration."""
    return bool(_DATE.fullmatch(text)) or is_duration(text)


def date_of(days: float) -> str:
    """Of so many days from 1970, with the time of day if there is one."""
    return (_EPOCH + timedelta(days)).isoformat(" ", "seconds").removesuffix(" 00:00:00")


def days_of(texts: Sequence[str]) -> list[float]:
    """The length of each duration, and the days from 1970 to each date. NaN if there is none."""
    import pandas as pd  # A request checks its window with this module, and must load quickly.

    dates = [None if is_duration(text) else text for text in texts]
    durations = [
        None if date else f"{text}:00" if _HOURS_AND_MINUTES.fullmatch(text) else text
        for text, date in zip(texts, dates, strict=True)
    ]
    moments = pd.to_datetime(dates, format="ISO8601", utc=True, errors="coerce")
    day = pd.Timedelta(days=1)
    since_1970 = pd.Series((moments - pd.Timestamp(0, tz="UTC").as_unit("s")) / day)
    lengths = pd.Series(pd.to_timedelta(durations, errors="coerce") / day)
    return list(since_1970.fillna(lengths))


def plain_number(cell: str | float) -> float:
    """A cell's value with either decimal mark, or NaN. It serves to judge what a column holds."""
    try:
        number = float(cell)
    except ValueError:
        digits = _WITH_MARKS.fullmatch(_BETWEEN_THOUSANDS.sub("", str(cell)))
        if not digits or not (digits["whole"] or digits["rest"]):
            return math.nan
        whole = re.sub("[.,]", "", digits[0].removesuffix(digits["rest"] or ""))
        number = float(whole + (digits["rest"] or "").replace(",", "."))
    return number if abs(number) <= LARGEST else math.nan


def rough_number(text: str) -> float:
    """The same, or the days of a date or a duration."""
    return days_of([text])[0] if is_dated(text) else plain_number(text)


def is_number(text: str) -> bool:
    return is_dated(text) or not math.isnan(plain_number(text))


def check_one_clock(texts: Sequence[str]) -> None:
    """Refuse times that cannot be compared, as when only some give their offset from UTC."""
    if not any(map(is_dated, texts)):
        return
    examples = {
        (is_dated(text), is_duration(text), bool(_OFFSET.search(text))): text
        for text in texts
        if not is_missing(text)
    }
    if len(examples) > 1:
        first, second, *_ = map(quote, examples.values())
        raise InputError(
            f"The times {first} and {second} cannot be compared: write all as numbers or all as "
            "dates, and give all or none an offset from UTC."
        )


def family_of(headings: Mapping[int, str]) -> Family:
    """The largest family among the headings of these columns. It may be empty."""
    families: defaultdict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    texts = {k: heading.removeprefix("X") for k, heading in headings.items()}  # R adds that.
    dated = {k: text for k, text in texts.items() if is_dated(text)}
    for column, days in zip(dated, days_of([*dated.values()]) if dated else (), strict=True):
        if math.isnan(days):
            raise InputError(f"The heading {quote(headings[column])} is not a real date.")
        families["", "day" if is_duration(dated[column]) else "date"][column] = days
    for column, heading in headings.items():
        match = NUMBERED.fullmatch(heading)
        if match and column not in dated and not NO_NAME.fullmatch(heading):
            before, after = (
                re.sub(r"(?<=..)s$", "", x.strip(" _.").lower()) for x in match.group(1, 3)
            )
            families[before, after][column] = float(match[2].replace(",", "."))
    words = max(families, key=lambda words: len(families[words]), default=("", ""))
    return Family(" ".join(words).strip(), families[words])
