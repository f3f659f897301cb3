"""Changes to a layout, as flags and the page's menus make them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from explorer.measurements.applying import role_of
from explorer.measurements.columns import Columns
from explorer.measurements.layout import AGO, LEFT_OUT, NUMBERS, VALUES, Layout
from explorer.measurements.names import bare
from explorer.measurements.request import Hints
from explorer.measurements.times import date_of, family_of, is_dated, is_duration, is_number
from explorer.support.formatting import exact
from explorer.support.inputs import InputError, quote

# The roles that a column loses when another is given the key's.
_RIVALS = {
    "time": ("time", AGO),
    AGO: ("time", AGO),
    "patch": ("patch",),
    "distance": ("distance", "position"),
    "position": ("position", "distance", "count", "locus"),
    "heterozygosity": ("heterozygosity", "count", "locus"),
    "count": VALUES,
    "locus": VALUES,
}
_FIELDS_OF = {"count": ("edge", "fronts"), "locus": ("alleles", "ploidy", "missing")}
_MOST_NAMED = 8  # Species, in a message.

_MOST_DAYS = 700_000  # From 1970, for a date to have a year.


def known_roles(table: Columns, layout: Layout) -> dict[int, str]:
    """Those that the layout gives, even if it does not fit the table."""
    named = {table.find(name): role for name, role in layout.columns.items()}
    roles = {
        k: named.get(k, layout.others if k in table.filled else None)
        for k in range(len(table.names))
    }
    if "index" in table.headings[:1] and 0 not in named and layout.others:
        roles[0] = LEFT_OUT
    return {column: role for column, role in roles.items() if role}


def with_all_roles(table: Columns, layout: Layout, roles: Mapping[int, str]) -> Layout:
    """Any column without one is left to the rules.

    Several columns of one kind of value are not named, so that other files may have others.
    """
    is_whole = roles.keys() >= table.filled
    kinds = [role for role in roles.values() if role in VALUES]
    others = kinds[0] if is_whole and len(kinds) > 1 and len(set(kinds)) == 1 else None
    columns = {table.names[k]: roles[k] for k in sorted(roles) if roles[k] != others}
    changed = replace(layout, columns=columns, others=others)
    return changed if is_whole else changed._reopened("columns")


def with_roles(table: Columns, layout: Layout, given: Mapping[int, str]) -> Layout:
    """The other columns keep their roles, unless those cannot stand beside the new ones."""
    before = known_roles(table, layout)
    if given.items() <= before.items():
        return layout
    rivals = {rival for role in set(given.values()) for rival in _RIVALS.get(role, ())}
    roles = {k: LEFT_OUT if role in rivals else role for k, role in before.items()}
    if "columns" not in layout.undecided:
        for kind in _FIELDS_OF.keys() & set(given.values()) - set(before.values()):
            layout = layout._reopened(*_FIELDS_OF[kind])
    return with_all_roles(table, layout, roles | dict(given))


def with_menu_role(table: Columns, layout: Layout, column: int, role: str) -> Layout:
    """Columns that hold one kind of value change their kind together. No role asks the rules."""
    roles = known_roles(table, layout)
    if not role:
        return with_all_roles(table, layout, {k: x for k, x in roles.items() if k != column})
    block = [k for k, own in roles.items() if own in VALUES]
    if not block and column in (numbered := family_of(dict(enumerate(table.headings))).numbers):
        block = list(numbered)
    is_block = len(block) > 1 and len({roles.get(k) for k in block}) == 1
    joins = role in VALUES and is_block and (column in block or role == roles.get(block[0]))
    return with_roles(table, layout, dict.fromkeys([column, *(block if joins else ())], role))


def columns_from(table: Columns, text: str) -> list[int]:
    """Those from FIRST to LAST, by heading or by number. Headings may hold a colon too."""
    start = int(table.headings[0] == "index")  # A DataFrame's index is none of its columns.
    numbered = {str(k + 1 - start): k for k in range(start, len(table.names))}
    for cut in (k for k, letter in enumerate(text) if letter == ":"):
        names = text[:cut].strip(), text[cut + 1 :].strip()
        first, last = (numbered.get(x) if table.find(x) is None else table.find(x) for x in names)
        if first is not None and last is not None and first <= last:
            return list(range(first, last + 1))
    return []


def without(table: Columns, layout: Layout, names: Sequence[str]) -> Layout:
    """Each is a heading, a run of them, or a word that labels rows."""
    for name in names:
        column = table.find(name)
        columns = columns_from(table, name) if column is None else [column]
        labelled = [] if is_number(name) else table.columns_with(name)
        if not (columns or labelled):
            raise InputError(
                f"There is no column or row {quote(name)} to leave out; the columns are "
                f"{table.listed()}."
            )
        rows = {x: (*layout.leave_out.get(x, ()), name) for x in (table.names[k] for k in labelled)}
        layout = with_roles(table, layout, dict.fromkeys(columns, LEFT_OUT))
        layout = replace(layout, leave_out={**layout.leave_out, **rows})
    return layout


def with_species(table: Columns, layout: Layout, species: str) -> Layout:
    """It is a label in a column, or else a word in the heading of its counts."""
    wanted, roles = species.lower(), known_roles(table, layout)
    labels = [k for k in sorted(table.filled) if roles.get(k) not in ("time", "patch", *VALUES)]
    named = [k for k in labels if bare(table.headings[k]) == "species"]
    for column in named or labels:
        if wanted in map(str.lower, table.labels(column)):
            return replace(layout, only={**layout.only, table.names[column]: [species]})
    headed = [k for k in sorted(table.numeric) if wanted in table.headings[k].lower()]
    headed = [k for k in headed if table.headings[k].lower() == wanted] or headed
    if len(headed) > 1:
        raise InputError(f"{table.listed(headed)} each name that species: pick one with --count.")
    if named or not headed:
        known = sorted(table.labels(named[0]))[:_MOST_NAMED] if named else []
        listed = ", ".join(map(quote, known)) or "none"
        raise InputError(f"The table has no species {quote(species)}; it names {listed}.")
    return with_roles(table, layout, {headed[0]: "count"})


def overruled(table: Columns, layout: Layout, hints: Hints) -> Layout:
    """With what the flags say of its columns and rows."""
    before = {} if "columns" in layout.undecided else role_of(table, layout)
    given = {
        k: "population" for k, x in before.items() if x == "treatment" and hints.by is not None
    }
    given |= {k: hints.quantity for k, x in before.items() if x in NUMBERS and hints.quantity}
    if hints.loci:
        if not (loci := columns_from(table, str(hints.loci))):
            raise InputError(
                f"loci = {quote(hints.loci)} is not a first and a last column, like L1:L8. The "
                f"table has {table.listed()}."
            )
        given |= dict.fromkeys(loci, "locus")
    given |= {table.index(name): role for name, role in hints.columns.items()}
    layout = without(table, with_roles(table, layout, given), hints.leave_out or ())
    return layout if hints.species is None else with_species(table, layout, str(hints.species))


def has_dates(table: Columns, layout: Layout) -> bool:
    columns = [k for k, role in known_roles(table, layout).items() if role == "time"]
    times = [table.text(0, k) for k in columns if len(table.rows)] or table.headings
    return any(is_dated(text) and not is_duration(text) for text in times)


def window_texts(table: Columns, layout: Layout) -> list[str]:
    """Its two ends, as the table writes its times. An open one is blank."""

    def written(end: float) -> str:
        is_day = has_dates(table, layout) and end.is_integer() and abs(end) < _MOST_DAYS
        return date_of(end) if is_day else exact(end)

    return ["" if end is None else written(end) for end in layout.window]
