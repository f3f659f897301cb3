"""The boxes and menus that show a layout's fields, and the change that each makes to it."""

from collections.abc import Iterable
from dataclasses import replace

from explorer.measurements.columns import Columns
from explorer.measurements.editing import window_texts, with_species, without
from explorer.measurements.layout import UNDECIDED, VALUES, Layout
from explorer.measurements.names import MISSING
from explorer.measurements.request import Hints
from explorer.support.formatting import exact
from explorer.support.options import Choice, Option

# The options that have a control, with the roles of the values that they are always shown for.
DEFINITIONS = {
    "window": VALUES,
    "edge": ("count",),
    "fronts": ("count",),
    "length": ("position", "count"),
    "species": ("count",),
    "alleles": ("locus",),
    "ploidy": ("locus",),
    "missing": ("locus",),
    "decimal": (),
    "leave_out": (*VALUES, "distance"),
    "average_repeats": VALUES[:-1],
}
_OPTIONS = Hints.options()


def input_for(name: str) -> Option:
    option = _OPTIONS[name]
    if name == "average_repeats":
        return Choice(option.help, {"": "are refused", "yes": "are averaged"}, label=option.label)
    if isinstance(option, Choice):
        return replace(option, values={"": "guess"} | {x: x for x in option.values})
    return Option(option.help, label=option.label, placeholder=option.placeholder)


def _listed(groups: Iterable[Iterable[str]]) -> str:
    return ", ".join(dict.fromkeys(label for labels in groups for label in labels))


def text_of(name: str, table: Columns, layout: Layout) -> str:
    """What its control shows. It is blank for a field that is not in use, or not yet decided."""
    if name == "species":
        return _listed(layout.only.values())
    value = getattr(layout, name)
    if name == "leave_out":
        return _listed(value.values())
    if name == "missing":
        return _listed([[mark for mark in value if mark not in MISSING]])
    if name in UNDECIDED.undecided:  # Such a field always has a value, whatever the table holds.
        is_used = layout._kinds.intersection(DEFINITIONS[name]) and name not in layout.undecided
        value = value if is_used else None
    if value in (None, (None, None)) or value is False:
        return ""
    if name == "window":
        return ":".join(window_texts(table, layout))
    return "yes" if value is True else value if isinstance(value, str) else exact(value)


def cleared(name: str, layout: Layout) -> Layout:
    field = "only" if name == "species" else name
    blank = replace(layout, **{field: getattr(UNDECIDED, field)})
    return blank._reopened(field) if field in UNDECIDED.undecided else blank


def defined(name: str, text: str, table: Columns, layout: Layout) -> Layout:
    """A ``cleared`` layout, with what has been typed or chosen in this control."""
    option = _OPTIONS[name]
    labels = [label for part in text.split(",") if (label := part.strip())]
    if not text:
        return layout
    if name == "species":
        return with_species(table, layout, text)
    if name == "leave_out":
        return without(table, layout, labels)
    if name == "missing":
        return layout._with(missing=(*MISSING, *labels))
    return layout._with(**{name: name == "average_repeats" or option.read(option.label, text)})
