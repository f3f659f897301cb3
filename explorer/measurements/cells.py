"""A table's header, and its cells as numbers."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime

import numpy as np

from explorer.support.inputs import InputError, parse_number, quote
from explorer.tables.delimited import Table, split

# What people call each column. The first name is ours, and wins over the others.
NAMES = {
    "replicate": ("replicate", "rep", "population", "pop", "id", "run"),
    "time": ("time", "t", "day", "days", "hour", "hours", "generation", "week", "year", "date"),
    "position": ("position", "edge", "distance", "x", "radius", "extent"),
    "heterozygosity": ("heterozygosity", "h", "he", "het"),
}
MISSING = "", "na", "n/a", "#n/a", "nan", "null", "none", ".", "-", "–", "—", "?"
_HEADING = re.compile(r"(\D*?)((?:(?<!\w)-)?\d+(?:[.,]\d+)?(?:[eE][+-]\d+)?)(\D*)")
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T].*)?")


def bare(name: str) -> str:
    """A column's name without its case or its unit, as in "Time (days)" or "position_mm"."""
    unit = r"[(\[].*|[_. ]+(in )?(s|min|h|hr|hours|d|days|years?|gen|[mµuck]?m|px|patches|id)[_.]*$"
    return re.sub(unit, "", name.lower()).strip()


def find_header(lines: list[str], named: Collection[str] = ()) -> tuple[int, str]:
    """The first line that names two known columns, or else the first as wide as the table."""
    known = {name for names in NAMES.values() for name in names} | set(map(bare, named))
    widest = None
    for delimiter in ";\t|, ":  # Decimal commas and labels hold the later ones.
        rows = [next(iter(split(line[:100_000], delimiter)), []) for line in lines]
        for number, cells in enumerate(rows):
            is_prose = delimiter == " " and len(cells) > len(rows[-1])
            if len(known.intersection(map(bare, cells))) >= 2 and not is_prose:
                return number, delimiter
        filled = [sum(map(bool, cells)) for cells in rows]
        widths = Counter(len(cells) for cells in rows if any(cells))
        width, count = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
        if not widest and width > 1 and count > sum(map(bool, filled)) / 3:
            starts = (k for k, cells in enumerate(filled) if cells >= max(max(filled) - 1, 2))
            widest = next(((k, delimiter) for k in starts), None)
        if widest and delimiter == ",":
            break
    if not widest:
        raise InputError(
            "No table found: the file needs a header and rows, in columns that commas, semicolons "
            "or tabs separate."
        )
    return widest


def _days(text: str) -> float:
    moment = datetime.fromisoformat(text)
    return (moment - datetime(1970, 1, 1, tzinfo=moment.tzinfo)).total_seconds() / 86400


def has_dates(texts: Sequence[str]) -> bool:
    return any(map(_DATE.fullmatch, texts[:50]))


def time_columns(header: Sequence[str]) -> dict[int, float]:
    """The largest family of headings such as 5, X5, "day 5" or 2024-05-01, with their times."""
    families: defaultdict[object, dict[int, float]] = defaultdict(dict)
    for k, name in enumerate(header):
        name = re.sub(r"^X(\d{4})\.(\d\d)\.(\d\d)$", r"\1-\2-\3", name)  # As R mangles a date.
        if _DATE.fullmatch(name):
            try:
                families["dates"][k] = _days(name)
            except ValueError:
                raise InputError(f"The heading {quote(name)} is not a real date.") from None
        elif match := _HEADING.fullmatch(name):
            before, after = (x.strip(" _.").lower().rstrip("s") for x in (match[1], match[3]))
            families[before, after][k] = float(match[2].replace(",", "."))
    largest = max(families.values(), key=len, default={})
    first, last = min(largest, default=0), max(largest, default=0)
    strays = [k for k in range(first, last) if k not in largest and header[k]]
    for k in {first - 1, last + 1} & set(range(len(header))) if largest else ():
        is_lost = header[k].lower() in MISSING[1:] or header[k].startswith("#")
        strays += [k] * bool(is_lost or _HEADING.fullmatch(header[k]))
    if strays:
        raise InputError(
            f"The heading {quote(header[strays[0]])} is among the times, but is not written like "
            f"{quote(header[min(largest)])}: give all the times in one way and one unit."
        )
    return largest


def decimal_mark(table: Table, columns: Sequence[int]) -> str:
    """A point, unless the numbers have commas that cannot all group thousands."""
    texts = [cells[k] for _, cells in table.rows for k in columns if "," in cells[k]]
    if any(not re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text) for text in texts):
        return ","
    if texts and not any("." in cells[k] for _, cells in table.rows for k in columns):
        raise InputError(
            f"{quote(texts[0])} could have a decimal comma or a thousands separator: save the "
            "numbers without separators, or with decimal points."
        )
    return "."


def _number(text: str, decimal: str) -> float:
    if text.lower() in MISSING:
        return math.nan
    if _DATE.fullmatch(text):
        return _days(text)
    if decimal == "," and "," not in text and re.search(r"\d\.\d{3}$", text):
        raise InputError(f"{quote(text)} has a point, though others have a decimal comma.")
    grouping = "." if decimal == "," else ","
    return parse_number(
        "The cell", text.replace(grouping, "") if decimal in text or grouping == "," else text
    )


def numbers(table: Table, column: int, decimal: str) -> np.ndarray:
    """NaN where a cell is missing."""
    found, seen = np.empty(len(table.rows)), dict[str, float]()
    for k, (row, cells) in enumerate(table.rows):
        if (text := cells[column]) not in seen:
            try:
                seen[text] = _number(text, decimal)
            except ValueError as error:
                is_date = re.match(r"\d+[-/.]\w+[-/.]\d+", text)
                cause = f"write {quote(text)} as a number or a real date like 2024-05-31."
                place = f"Row {row}, column {quote(table.header[column])}"
                raise InputError(f"{place}: {cause if is_date else error}") from None
        found[k] = seen[text]
    if (abs(found) > 1e30).any():
        raise InputError(f"Column {quote(table.header[column])} has a number beyond 1e30.")
    return found
