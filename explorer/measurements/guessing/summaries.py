"""Rows and columns that sum up others. A name such as "total" or "SD" is never proof enough."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from explorer.measurements import names
from explorer.measurements.applying import across, by_role
from explorer.measurements.columns import Columns
from explorer.measurements.guessing.draft import Draft
from explorer.measurements.layout import LEFT_OUT, NUMBERS, VALUES
from explorer.support.inputs import quote

_STATISTICS = {  # What each name promises.
    r"all|overall|(.*[ _])?(sum|(sub)?totals?)([ _].*)?": ["sum", "mean", "median"],
    r"(.*[ _])?(mean|average|avg)([ _].*)?": ["mean"],
    r"median": ["median"],
    r"sd|std|stdev|sem?": ["std", "sem"],
    r"min|minimum|max|maximum": ["min", "max"],
}
_NAMES = re.compile("|".join(_STATISTICS), re.IGNORECASE)
_FURTHER_STATISTICS = re.compile(
    rf"{_NAMES.pattern}|n|count|cv.*|var(iance)?|.*\bci", re.IGNORECASE
)
_OTHER_WORD = re.compile(r"\D{3,}")  # A sum's name in another language, unlike "c" or "L3".
_NO_SITES = "total", "sum", "mean", "average", "overall"  # A site may well be called "SD".
_ROUNDED = 0.01  # A saved summary may be off by this share, besides the rounding of its last digit.
_FEWEST_TO_SUM = 3  # Under another word. With only two, a third is often their mean by chance.


def _adds_up(
    values: np.ndarray, key: np.ndarray, own: np.ndarray, rest: np.ndarray, name: str
) -> bool:
    """Whether each of the ``own`` rows is a statistic of the ``rest`` that have its key."""
    promised = next((x for word, x in _STATISTICS.items() if re.fullmatch(word, name.lower())), [])
    groups = pd.DataFrame(values[rest], key[rest]).groupby(level=0)
    is_known = ~np.isnan(values[own])
    stated = values[own][is_known]
    if len(stated) < 2 or not groups.size().max() >= (2 if promised else _FEWEST_TO_SUM):
        return False

    def beside(found: pd.DataFrame) -> np.ndarray:
        return np.asarray(found.reindex(key[own]).fillna(0).to_numpy()[is_known])

    digits = next((k for k in range(9) if np.allclose(stated, stated.round(k), 0, 1e-12)), 9)
    tolerances = (_ROUNDED, 0.5 * 10.0**-digits) if promised else (1e-9, 0)
    statistics = (beside(groups.agg(statistic)) for statistic in promised or ("mean", "sum"))
    do_differ = beside(groups.std()).any()
    return bool(do_differ) and any(np.allclose(stated, x, *tolerances) for x in statistics)


def _is_named_so(table: Columns, text: str) -> bool:
    """pandas gives its last row and its last column the same name, in any language."""
    is_margin = [table.headings[-1], *table.row(-1)].count(text) > 1 and _OTHER_WORD.fullmatch(text)
    return bool(is_margin or _NAMES.fullmatch(text))


def _note(draft: Draft, what: str, name: str, is_summary: bool) -> None:
    if is_summary:
        draft.notes.append(f"{what} {quote(name)} was left out: it sums up others.")
    elif _NAMES.fullmatch(name) and name != "all":
        draft.notes.append(
            f"{what} {quote(name)} is named like a summary, but does not add up, so it was read "
            "like the others; --leave-out drops it."
        )


def _is_summary(draft: Draft, column: int, label: str, is_suspect: np.ndarray) -> bool:
    table, axes = draft.table, draft.having("time", "patch")
    is_own = table.has(column, [label])
    is_rest = ~(is_own | is_suspect)
    own, rest = table.codes[is_own], table.codes[is_rest]
    replicates = draft.having("population") + draft.called(names.POPULATION)
    lacks_one = any(rest[:, k].all() and not own[:, k].any() for k in axes + replicates)
    is_among_numbers = column in axes or (column in replicates and column in table.numeric)
    if draft.having("distance"):
        return label.lower() in _NO_SITES
    if _is_named_so(table, label) and len(rest) and (lacks_one or is_among_numbers):
        return True
    labels = [k for k in axes + draft.having("treatment") + draft.free if k not in replicates]
    shared = [k for k in labels if np.isin(own[:, k], rest[:, k]).all() and not draft.is_unnamed(k)]
    key, values = table.key(shared), table.rough(draft.having(*NUMBERS))
    stretch = np.cumsum(np.diff(is_rest.astype(int), prepend=1) > 0)  # Since the last subtotal.
    trials = [(key, is_rest), (key + len(key) * stretch, is_rest), (key, ~is_own)]
    trials = trials if _NAMES.fullmatch(label) else trials[:1]
    return any(_adds_up(values, index, is_own, others, label) for index, others in trials)


def leave_out_rows(draft: Draft) -> None:
    """The suspects are those with a sum's name, and the last row under any other word."""
    table, found = draft.table, dict(draft.layout.leave_out)
    words = {k: table.words_in(k) for k in sorted(table.filled) if draft.roles.get(k) not in VALUES}
    is_suspect = np.zeros(len(table.rows), bool)
    for column, labels in words.items():
        is_suspect |= table.has(column, list(filter(_FURTHER_STATISTICS.fullmatch, labels)))
    for column, labels in words.items():
        name, summaries = table.names[column], list[str]()
        for label in (x for x in labels if x not in found.get(name, ())):
            is_last = label == table.text(-1, column) and _OTHER_WORD.fullmatch(label)
            is_few = is_last and _FEWEST_TO_SUM * table.has(column, [label]).mean() < 1
            follows_one = bool(summaries and _FURTHER_STATISTICS.fullmatch(label))
            if follows_one or is_few or _NAMES.fullmatch(label):
                is_summary = follows_one or _is_summary(draft, column, label, is_suspect)
                summaries += [label] if is_summary else []
                _note(draft, "The row", label, is_summary)
        if summaries:
            found[name] = (*found.get(name, ()), *summaries)
    draft.layout = replace(draft.layout, leave_out=found)


def leave_out_columns(draft: Draft) -> None:
    """After numbered columns a sum's name is enough. Among populations it must add up."""
    table, block = draft.table, draft.having(*NUMBERS)
    if not across(by_role(draft.roles)):
        return
    beside = [k for k in draft.numbers if k > block[-1] and _is_named_so(table, table.headings[k])]
    draft.leave_out(beside, "summing up others")
    is_suspect = np.array([bool(_FURTHER_STATISTICS.fullmatch(table.headings[k])) for k in block])
    values, follows_one = table.rough(block).T, False
    for column in block:
        name = table.headings[column]
        is_last = column == block[-1] and _OTHER_WORD.fullmatch(name)
        is_summary = follows_one and bool(_FURTHER_STATISTICS.fullmatch(name))
        if is_summary or is_last or _NAMES.fullmatch(name):
            is_own = np.equal(block, column)
            is_rest = ~(is_own | is_suspect)
            is_summary |= _adds_up(values, np.zeros(len(block)), is_own, is_rest, name)
            follows_one |= is_summary
            draft.give(LEFT_OUT, [column] if is_summary else [])
            _note(draft, "Column", name, is_summary)
