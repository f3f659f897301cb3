"""Doing what a refusal suggests, by way of the command's own parser."""

import re
import shlex

from explorer import measure
from explorer.cli.running import parse
from explorer.measurements.reading import Hints, read


def arguments_for(flags):
    return parse(["measure", "table.csv", *shlex.split(flags)]).arguments


def followed(table, flags, **options):
    """The table is refused with a message that has these flags, and then measured with them."""
    error = read(table, Hints.of(options)).error
    assert f"{flags} if" in error, error
    return measure(table, **options | arguments_for(flags))


def _true_flags(table, layout):
    """What the table's author would say, for each flag that names a column or a spelling."""
    roles = {name: layout["columns"].get(name, layout["others"]) for name in table.names}
    flags = {role: name for name, role in layout["columns"].items()}
    flags["replicate"] = flags.pop("population", None)
    if loci := [name for name, role in roles.items() if role == "locus"]:
        flags["loci"] = f"{loci[0]}:{loci[-1]}"
    return roles, flags


def as_its_author(table, layout):
    """The options that come of answering each refusal truly, with nothing but what it suggests."""
    options = {}
    while (found := read(table, Hints(**options))).error:
        roles, flags = _true_flags(found.table, layout)
        true_answers = [
            arguments_for(answer.flags)
            for answer in (found.doubt.answers if found.doubt else ())
            if all(roles[found.table.names[k]] == role for k, role in answer.roles.items())
            and answer.settings.items() <= layout.items()
        ]
        named = {x: flags[x] for x in re.findall(r"--(\w+)", found.error) if flags.get(x)}
        more = true_answers[0] if true_answers else named
        assert not more.items() <= options.items(), found.error
        options |= more
    return options
