"""The flags that commands share, and what a command gives back."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from explorer.jobs.goal import Goal
from explorer.jobs.pool import check_workers
from explorer.jobs.waiting import Interrupted
from explorer.model import LAWS, PARAMETERS, Model, parse_parameter
from explorer.model.selection import Selection
from explorer.support.choices import KINDS, METHODS, MOVING, SAMPLERS, TRAITS
from explorer.support.files import check_different, check_path, check_plot_file, say, write_whole
from explorer.support.inputs import InputError, check_choice, check_seed, parse_number, parse_share
from explorer.support.interrupts import INTERRUPTED
from explorer.support.reports import as_columns, as_lines, interruption

Parser = argparse.ArgumentParser
Arguments = argparse.Namespace
_COLUMNS = "replicate", "time", "patch", "count"


@dataclass(frozen=True)
class Output:
    report: dict[str, Any]  # What is printed.
    result: Any  # What ``--plot`` draws.
    about: dict[str, Any] = field(default_factory=dict)  # More for the plot's caption.
    status: int = 0
    save: Callable[[], None] | None = None  # Writes the file of ``--out``.
    table: Sequence[Sequence[str]] = ()  # In a terminal, it stands for the report's "points".

    @property
    def text(self) -> str:
        """The report for a terminal, with a paragraph for each of its groups."""
        apart = "points" if self.table else "groups"
        whole = {name: value for name, value in self.report.items() if name != apart}
        parts, units = [whole, *self.report.get("groups", ())], "groups" not in self.report
        paragraphs = [as_lines(part, units) for part in parts]
        return "\n\n".join([*paragraphs, as_columns(self.table)] if self.table else paragraphs)


def path(text: str) -> Path:
    return check_path("The flag", text)


def add_model(parser: Parser, subject: str) -> None:
    """The model, and the ways of getting a result whose type is called ``subject``."""
    group = parser.add_argument_group("model")
    for name, p in PARAMETERS.items():
        text = f"{p.label.lower()}, {p.low:g} to {p.high:g} ({getattr(Model(), name):g})"
        group.add_argument(f"--{name}", metavar="X", help=text)
    for name, example in ("migration", "0.1 / (1 + rho)"), ("growth", "0.01 * (1 - rho)"):
        text = f'your own law in place of {", ".join(LAWS[name])}, such as "{example}"'
        group.add_argument(f"--{name}", metavar="FORMULA", help=text)
    add_outputs(parser, subject)


def add_outputs(parser: Parser, subject: str) -> None:
    option, (first, *others) = parser.add_argument, KINDS[subject]
    option("--json", action="store_true", help="print one JSON object")
    forms = ".svg, .pdf, .png, .html or .gif" if first in MOVING else ".svg, .pdf, .png or .html"
    option("--plot", type=path, metavar="FILE", help=f"save a chart as {forms}")
    option("--kind", help=f"which chart: {', '.join(others) or first} ({first})")


def add_table(parser: Parser, example: str, columns: tuple[str, ...] = ()) -> None:
    """An experiment's file, and the flags that overrule how it is read."""
    option = parser.add_argument
    option("file", metavar="FILE", help=f".csv or .xlsx, or example:{example}, which is simulated")
    for name in *_COLUMNS, *columns:
        option(f"--{name}", metavar="COLUMN", help=f"the column that holds the {name} (guessed)")
    option("--by", nargs="*", metavar="COLUMN", help="the treatments (all other columns)")
    option("--species", help="which one, where several were counted")
    option("--sheet", help="the sheet of a workbook, by name or number (the first)")
    option("--encoding", help="the file's code page, if not UTF-8 or Windows-1252")


def hints_of(args: Arguments) -> dict[str, Any]:
    return {x: getattr(args, x) for x in (*_COLUMNS, "by", "species", "sheet", "encoding")}


def add_selection(parser: Parser, **of_s: Any) -> None:
    of_s = {"help": "allele 1's advantage, such as 0.01; negative if harmful (0)"} | of_s
    parser.add_argument("--s", **of_s)
    text = "what the advantage is in (fitness)"
    parser.add_argument("--trait", choices=TRAITS, default="fitness", help=text)


def selection_of(args: Arguments) -> Selection:
    return Selection(**numbers_of(args, "s"), trait=args.trait)


def add_seed_and_workers(parser: Parser, seed: str = "a fresh one, which is reported") -> None:
    parser.add_argument("--seed", help=f"a whole number ({seed})")
    parser.add_argument("--workers", help="threads (one for each core, up to 8)")


def seed_and_workers_of(args: Arguments) -> dict[str, Any]:
    numbers = numbers_of(args, "seed", "workers")
    check_workers(numbers.get("workers"))
    return numbers


def add_randomness(parser: Parser) -> None:
    option = parser.add_argument
    option("--seed", help="a whole number (a fresh one, which is reported)")
    option("--sampler", choices=SAMPLERS, default="fast", help="exact is the slow reference")


def add_stopping(parser: Parser) -> None:
    option = parser.add_argument
    option("--precision", help="stop at this relative half-width of N_e's interval (0.05)")
    option("--replicates", help="stop after this many (1000 for the fit)")
    option("--seconds", help="stop after this long")
    option(
        "--method",
        choices=METHODS,
        default="ancestry",
        help="auto uses a faster, coarser twin (scaled) where it can; fit is the paper's protocol",
    )
    option("--workers", help="threads (one for each core, up to 8)")
    add_randomness(parser)


def check_outputs(args: Arguments, subject: str) -> None:
    """That the plot of a ``subject`` can be saved, before any work."""
    if args.plot:
        kinds = KINDS[subject]
        check_plot_file(args.plot, check_choice("kind", args.kind or kinds[0], kinds))
        check_different(args.plot, getattr(args, "out", None), "--out")
        for source in "file", "points":
            check_different(args.plot, getattr(args, source, None), "the input")
    elif args.kind:
        raise InputError("--kind goes with --plot.")


def model_of(args: Arguments, subject: str, *, typed: bool = True) -> Model:
    given = {name: getattr(args, name) for name in PARAMETERS if getattr(args, name) is not None}
    values: dict[str, Any] = {name: parse_parameter(name, text) for name, text in given.items()}
    check_outputs(args, subject)
    laws = {name: getattr(args, name) for name in LAWS if typed and getattr(args, name)}
    if not laws:
        return Model(**values)
    from explorer.model.typed import model_from

    model = model_from(values | laws)
    for name in sorted(values.keys() - model.in_use().keys()):
        say(f"--{name} has no effect, since a typed law takes its place.")
    return model


def numbers_of(args: Arguments, *names: str) -> dict[str, Any]:
    """The numeric options that were given."""
    given = {name: getattr(args, name) for name in names if getattr(args, name) is not None}
    numbers: dict[str, Any] = {}
    for name, text in given.items():
        if name == "seed":
            numbers[name] = check_seed(text)
        elif name in ("s", "frequency"):
            numbers[name] = parse_share(name, text)
        else:
            is_whole = name not in ("seconds", "precision", "nu", "density")
            numbers[name] = parse_number(name, text, whole=is_whole)
    return numbers


def stopping_of(args: Arguments) -> dict[str, Any]:
    numbers = numbers_of(args, "replicates", "seconds", "precision")
    Goal(**numbers)
    numbers |= seed_and_workers_of(args)
    return numbers | {"method": args.method, "sampler": args.sampler, "progress": True}


def until_interrupted(verb: Callable[..., Any], model: Model, **asked: Any) -> Output:
    """What a verb finds, or what it has found so far if Ctrl-C ends it."""
    try:
        found, status = verb(model, **asked), 0
    except Interrupted as interrupt:
        found, status = interrupt.partial, INTERRUPTED
    return Output(found._record(), found, status=status)


def write_columns(path: Path, columns: Mapping[str, Any], constants: Mapping[str, Any]) -> None:
    """Tidy CSV, with what is needed to repeat it on every row."""
    from explorer.tables.writing import encoded, format_row

    rows = ([*row, *constants.values()] for row in zip(*columns.values(), strict=True))
    write_whole(path, encoded("".join(map(format_row, [[*columns, *constants], *rows]))))


def write_course(path: Path, run: Any, names: Sequence[str]) -> None:
    """A run's series, with its model, its selection and those of these fields that are known."""
    known = {name: getattr(run, name) for name in names if getattr(run, name) is not None}
    selection = Selection(run.s, run.trait).settings
    write_columns(path, run.series, run.model.in_use() | selection | known | interruption(run))
