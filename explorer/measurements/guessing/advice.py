"""What a table lacks, where no layout fits it."""

import re

from explorer.measurements.guessing import loci, looks
from explorer.measurements.guessing.blocks import sample_of
from explorer.measurements.guessing.clues import Clues
from explorer.measurements.guessing.counts import patch_columns
from explorer.measurements.names import COUNT_WORD, LOCUS_WORD, PATCH_WORD, TIME_WORD
from explorer.measurements.times import is_number
from explorer.support.inputs import quote

_COMPOUND = re.compile(r"(?=.*[^\W\d_]).*\d\D*[_ .:/-]\D*\d.*|\D+\d+[^\W\d_]+\d.*")  # G4_line2_17
_COUNTS = "counts in patches"


def _hidden_in_names(clues: Clues, lacking: list[str]) -> str:
    """Advice, if a column's texts are made of several numbers."""
    table, wanted = clues.table, ["replicate", *lacking]
    for column in (k for k in clues.free if k not in table.numeric):
        texts = [text for text in table.labels(column)[:100] if text and len(text) < 100]
        if texts and all(_COMPOUND.fullmatch(x) and not is_number(x) for x in texts):
            return (
                f"Names such as {quote(texts[0])} in {table.listed([column])} are not taken apart: "
                f"add the columns {', '.join(wanted[:-1])} and {wanted[-1]}."
            )
    return ""


def _kind(clues: Clues) -> tuple[str, list[int]]:
    """What the table holds, if it is neither edges nor heterozygosities, and in which columns."""
    word, numbered = clues.family.word, list(clues.family.numbers)
    if len(numbered) == 1:
        numbered = []
    named = clues.called("population")
    numeric = [
        k
        for k in clues.free
        if k in clues.table.numeric and k not in named and not clues.is_unnamed(k)
    ]
    for draft in loci.drafts(clues):
        is_text = not clues.table.numeric.intersection(draft.roles)
        if (
            is_text
            and len(draft.roles) >= len(numeric)
            and (not numbered or draft.roles.keys() & numbered)
        ):
            return "genotypes", list(draft.roles)
    is_timed = len(word) > 1 and TIME_WORD.search(word)  # D5 may be a day, a deme or a locus.
    twos = numeric[len(numeric) % 2 :]  # An odd one at the start numbers the individuals.
    if not (numbered and is_timed) and looks.paired(sample_of(clues, twos)):
        return "genotypes", twos
    values = sample_of(clues, numbered or numeric)
    if looks.packed(values) or (numbered and not is_timed and LOCUS_WORD.search(word)):
        return "genotypes", numbered or numeric
    if not numbered or is_timed:
        return "", []
    if PATCH_WORD.search(word):
        is_decay = looks.falling_shares(looks.known_rows(values)) and not looks.whole(values)
        return "" if looks.advancing(values) or is_decay else _COUNTS, numbered
    if looks.dosages(values):
        return "genotypes", numbered
    return _COUNTS if looks.counts(values) and not TIME_WORD.search(word) else "", numbered


def other_kind(clues: Clues) -> str:
    """A refusal, if the table looks like counts or genotypes that cannot be read as they are."""
    kind, columns = _kind(clues)
    if not kind:
        return ""
    if clues.time is None:
        remedy = _hidden_in_names(clues, ["time"]) or "Add a column time, or name it with --time."
    elif kind == _COUNTS:
        remedy = "It may be something else, so give --quantity count if it is."
    else:
        remedy = "Write each locus like A/G or 119/121, and name them with --loci FIRST:LAST."
    if columns[0] in clues.table.numeric and 2 * len(clues.family.numbers) > len(columns):
        remedy += " If they are edges after all, give --quantity position."
    return f"The table looks like {kind} ({clues.table.span(columns)}). {remedy}"


def _loose_values(clues: Clues) -> str:
    """For counts that lack their time or their patch, and any values whose time is in a name."""
    table = clues.table
    counts = [k for k in clues.free if COUNT_WORD.search(table.headings[k])]
    counts = [k for k in counts if clues.name(k) != "individual"]
    lacking = ["time"] if clues.time is None else []
    if counts and not clues.quantities and not patch_columns(clues):
        lacking.append("patch")
    if len(clues.family.numbers) > 1 or not lacking:
        return ""
    if advice := _hidden_in_names(clues, lacking):
        return f"No column gives the {' or the '.join(lacking)}. {advice}"
    if "patch" not in lacking or table.distinct(counts[:1]) == 1:
        return ""
    advice = (
        f"{table.listed(counts[:1])} seems to hold counts, but no column gives the "
        f"{' or the '.join(lacking)}: add that, or name it with --{lacking[-1]}."
    )
    if clues.wants_counts:
        return advice
    return f"{advice} If the values are edges, name them with --position."


def why_not(clues: Clues) -> str:
    table = clues.table
    if advice := ("" if clues.quantities else other_kind(clues)) or _loose_values(clues):
        return advice
    if clues.kind == "count" or clues.wants_counts:
        return (
            "No counts in patches were found: name their columns with --time, --patch and --count, "
            f"or give each patch a numbered column, such as P1. The table has {table.listed()}."
        )
    if clues.time is None:
        return (
            f"No times found among {table.listed()}: name a column time, give it with --time, or "
            "head each column of a wide table with its time."
        )
    if clues.kind == "locus":
        return f"No loci found among {table.listed()}: name their columns with --loci FIRST:LAST."
    return (
        "No column is called position or heterozygosity: name one of "
        f"{table.listed(clues.free or None)} so, or give it with --position or --heterozygosity. "
        "Counts need --patch and --count, and genotypes --loci."
    )
