"""Rows and columns that sum up others. A name such as "total" or "SD" is never proof enough."""

import re
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from explorer.measurements.columns import Columns
from explorer.measurements.guessing.clues import Clues
from explorer.measurements.layout import NUMBERS, VALUES
from explorer.support.inputs import quote

_STATISTICS = {  # What each name promises.
    r"all|overall|(.*[ _])?(sum|(sub)?totals?)|total .+": ["sum", "mean", "median"],
    r"(.*[ _])?(mean|average|avg)": ["mean"],
    r"median": ["median"],
    r"sd|std|stdev|sem?": ["std", "sem"],
    r"min|minimum|max|maximum": ["min", "max"],
}
_OTHER_STATISTICS = re.compile(r"n|count|cv.*|var(iance)?|(95 ?% ?)?ci( ?95)?", re.IGNORECASE)
_ROUNDED = 0.01  # A saved summary may be off by this share, besides the rounding of its last digit.
_STALE = 0.1  # One at the end may be off by this, as it may leave out an outlier or a later change.
_EXACT = 1e-9  # Arithmetic alone leaves less than this share.
_FEWEST_TO_SUM = 3  # With only two others, a population is often their mean by chance.
_WORD = re.compile(r"|\D{3,}")  # A population such as "c" or "L3" may equal the mean by chance.

Mark = tuple[int, str]  # A column, and the label that some rows have in it.


def promised(name: str) -> list[str]:
    return next((x for word, x in _STATISTICS.items() if re.fullmatch(word, name.lower())), [])


def _tolerances(values: np.ndarray, name: str, share: float) -> tuple[float, float]:
    """Relative and absolute. Under any other name than a summary's, it must be exact."""
    digits = next((k for k in range(9) if np.allclose(values, values.round(k), 0, 1e-12)), 9)
    return (share, 0.5 * 10.0**-digits) if promised(name) else (_EXACT, 0)


def _matches(own: pd.DataFrame, others: pd.DataFrame, name: str, share: float) -> bool:
    """Whether each of the ``own`` rows is a statistic of the ``others`` that have its index."""
    groups, is_known = others.groupby(level=0), own.notna().to_numpy(bool)
    values = own.to_numpy()[is_known]
    if len(values) < 2 or not groups.size().max() >= (2 if promised(name) else _FEWEST_TO_SUM):
        return False
    if (own.groupby(level=0).nunique() > 1).any(axis=None):  # A statistic has only one value.
        return False

    def beside(found: pd.DataFrame) -> np.ndarray:
        return np.asarray(found.reindex(own.index).fillna(0).to_numpy()[is_known])

    spread = beside(groups.std(ddof=0))
    tried = [beside(groups.agg(statistic)) for statistic in promised(name) or ("mean", "sum")]
    tried += [spread] if "std" in promised(name) else []
    tolerances = _tolerances(values, name, share)
    return bool(spread.any()) and any(np.allclose(values, x, *tolerances) for x in tried)


def _adds_up(
    values: np.ndarray, key: np.ndarray, is_own: np.ndarray, is_suspect: np.ndarray, name: str
) -> bool:
    """Over the rows with the same key that are no suspects, those since the last one, or all."""
    is_other = ~(is_own | is_suspect)
    stretch = np.cumsum(np.diff(is_other.astype(int), prepend=1) > 0)
    is_last = not is_other[is_own.argmax() :].any()
    trials = [(key, is_other), (key + len(key) * stretch, is_other), (key, ~is_own)]
    for index, others in trials if promised(name) else trials[:1]:
        frame = pd.DataFrame(values, index)
        if _matches(frame[is_own], frame[others], name, _STALE if is_last else _ROUNDED):
            return True
    return False


def _notes(kind: str, suspects: Iterable[str], found: Collection[str]) -> list[str]:
    doubt = "is named like a summary, but does not add up, so it was read like the others"
    return [
        f"{kind} {quote(name)} {'was left out: it sums up others' if name in found else doubt}."
        for name in dict.fromkeys(suspects)
        if name in found or (promised(name) and name != "all")
    ]


def _is_no_observation(clues: Clues, axes: list[int], mark: Mark, rest: Columns) -> bool:
    """Whether such rows have a word where the ``rest`` have numbers, or lack a time or a name."""
    table, (column, label) = clues.table, mark
    own = table.codes[table.has(column, [label])]
    keys = [k for k in axes + clues.called("population") if k != column]
    is_among_numbers = column in rest.numeric and (column in axes or label != "all")
    return is_among_numbers or any(rest.codes[:, k].all() and not own[:, k].any() for k in keys)


def summary_rows(clues: Clues, roles: dict[int, str]) -> tuple[dict[str, list[str]], list[str]]:
    """For each heading, the labels of such rows. Then the notes on them.

    The suspects are those with a summary's name, and the last row under any name.
    """
    table, axes = clues.table, [k for k in roles if roles[k] in ("time", "patch")]
    labels = [k for k in table.filled if roles.get(k) not in VALUES]
    marks = [
        (column, label)
        for column in labels
        if column not in table.numeric
        for label in table.labels(column)
        if promised(label) or (label == table.text(-1, column) and _WORD.fullmatch(label))
    ]
    is_suspect = np.zeros(len(table.rows), bool)
    for column, label in (mark for mark in marks if promised(mark[1])):
        is_suspect |= table.has(column, [label])
    found: dict[str, list[str]] = {}
    for column, label in marks:
        is_own = table.has(column, [label])
        if not len((rest := table.only(~(is_own | is_suspect))).rows):
            continue
        # pandas gives its last row and its last column, or their two labels, the same name.
        is_summary = (
            bool(label) and label == table.headings[-1] and column < len(table.headings) - 1
        )
        if promised(label) or (label and sum(other == label for _, other in marks) > 1):
            is_summary |= _is_no_observation(clues, axes, (column, label), rest)
        if not is_summary and (promised(label) or _FEWEST_TO_SUM * is_own.sum() <= len(rest.rows)):
            own = table.codes[is_own]
            shared = [
                k for k in labels if own[:, k].all() and np.isin(own[:, k], rest.codes[:, k]).all()
            ]
            names = clues.called("population")  # A summary is of no one replicate.
            key = table.key(k for k in shared if not clues.is_unnamed(k) and k not in names)
            values = table.rough([k for k in roles if roles[k] in NUMBERS])
            is_summary = _adds_up(values, key, is_own, is_suspect, label)
        if is_summary:
            found.setdefault(table.names[column], []).append(label)
    for name, own in found.items():  # Those that cannot be worked out follow those that can.
        column = table.index(name)
        after = table.only(np.arange(len(table.rows)) > table.has(column, own).argmax())
        own += filter(_OTHER_STATISTICS.fullmatch, after.labels(column))
    left_out = [label for own in found.values() for label in own]
    return found, _notes("The row", [*(label for _, label in marks), *left_out], left_out)


def summary_columns(clues: Clues, roles: dict[int, str]) -> tuple[list[int], list[str]]:
    """Among several columns of values, and beside them. Then the notes on them."""
    table, block = clues.table, [k for k in sorted(roles) if roles[k] in NUMBERS]
    if len(block) < 2 or len({roles[k] for k in block}) > 1:
        return [], []
    every = sorted(block + [k for k in clues.free if k not in roles and k in table.numeric])
    names = {k: table.headings[k] for k in every if k not in clues.said}
    suspects = [
        k for k, x in names.items() if promised(x) or (k == every[-1] and _WORD.fullmatch(x))
    ]
    is_suspect = ~np.isin(every, block) | np.isin(
        every, [k for k in suspects if promised(names[k])]
    )
    found = [
        k
        for k in suspects
        if names[k]
        in filter(None, (table.text(-1, x) for x in table.filled))  # As pandas names its margins.
        or (k > block[-1] and promised(names[k]))  # It can be neither a value nor a label.
        or _adds_up(table.rough(every).T, 0 * is_suspect, np.equal(every, k), is_suspect, names[k])
    ]
    first = min(found, default=len(table.names))
    found += [
        k for k in names if k > first and k not in found and _OTHER_STATISTICS.fullmatch(names[k])
    ]
    noted = [names[k] for k in every if k in found or (k in suspects and k in block)]
    return found, _notes("Column", noted, [names[k] for k in found])
