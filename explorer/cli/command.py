"""What a command is: a verb's request as flags, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar

import explorer
from explorer.jobs.waiting import Interrupted
from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.selection import Selection
from explorer.support.files import (
    check_different,
    check_plot_file,
    check_writable,
    say,
    write_whole,
)
from explorer.support.inputs import InputError, check_choice
from explorer.support.interrupts import INTERRUPTED
from explorer.support.options import SWITCH, FileName, Option, Request
from explorer.support.reports import Charts, Result, interruption

_JSON = Option("print one JSON object", flag=SWITCH)
_LAW_EXAMPLES = {"migration": "0.1 / (1 + rho)", "growth": "0.01 * (1 - rho)"}


class Input(Option):
    """The file to read, which is given without a flag."""


class OutputFile(FileName):
    def check(self, name: str, value: Any) -> Path:
        path: Path = super().check(name, value)
        check_writable(path)
        return path


@dataclass(frozen=True)
class Output:
    report: dict[str, Any]  # What --json prints.
    text: str  # What is printed otherwise.
    subject: object  # What --plot draws.
    about: dict[str, Any] = field(default_factory=dict)  # More for the plot's caption.
    status: int = 0
    save: Callable[[], None] | None = None  # Writes the file of --out.

    @classmethod
    def of(cls, found: Result, status: int = 0) -> "Output":
        return cls(found._record(), found._text(), found, status=status)


class Command:
    """``class EstimateCommand``, in ``commands/estimate.py``, calls ``explorer.estimate``.

    Its module's docstring is its line in the help. It imports the science only in ``run``, once
    its flags are checked, since that takes most of a second.
    """

    request: ClassVar[type[Request]] = Request
    own: ClassVar[Mapping[str, Option]] = {}  # Flags that are no arguments of the verb.
    charts: Charts = {}

    def __init_subclass__(cls) -> None:
        cls.charts = cls.charts or cls.request.charts

    @classmethod
    def name(cls) -> str:
        return cls.__module__.rpartition(".")[2]

    @classmethod
    def flags(cls) -> dict[str, Option]:
        flags = {**cls.request.options(), **cls.own, "json": _JSON}
        if cls.charts:
            moves = any(drawing.film for drawing in cls.charts.values())
            forms = ".svg, .pdf, .png, .html or .gif" if moves else ".svg, .pdf, .png or .html"
            flags["plot"] = FileName(f"save a chart as {forms}")
            first = next(iter(cls.charts))
            flags["kind"] = Option(f"which chart: {', '.join(cls.charts)}", otherwise=first)
        return flags

    def __init__(self, texts: Mapping[str, Any]) -> None:
        """``texts`` are the flags that were given."""
        flags = self.flags()
        self.given = {name: flags[name].parse(name, text) for name, text in texts.items()}
        self.arguments = {x: self.given[x] for x in self.request.options() if x in self.given}
        self.request(**self.arguments)
        for name in [x for x in self.given if x not in self.arguments]:
            self.given[name] = flags[name].check(name, self.given[name])
        self._check_plot(flags)

    def _check_plot(self, flags: Mapping[str, Option]) -> None:
        plot, kind = self.given.get("plot"), self.given.get("kind")
        if not plot:
            if kind:
                raise InputError("--kind goes with --plot.")
            return
        kinds = list(self.charts)
        check_plot_file(plot, bool(self.charts[check_choice("kind", kind or kinds[0], kinds)].film))
        for name in self.given.keys() - {"plot"}:
            if isinstance(flags[name], FileName | Input):
                what = "the input" if isinstance(flags[name], Input) else f"--{name}"
                check_different(plot, self.given[name], what)

    def call(self, *subject: object, **more: object) -> Any:
        return getattr(explorer, self.name())(*subject, **self.arguments, **more)

    def run(self) -> Output | None:
        return Output.of(self.call())


class ModelCommand(Command):
    """One whose verb takes a model and ``progress``. Ctrl-C gives what it has found so far."""

    @classmethod
    def flags(cls) -> dict[str, Option]:
        model: dict[str, Option] = {
            name: replace(option, help=option.label.lower()) for name, option in PARAMETERS.items()
        }
        for name, example in _LAW_EXAMPLES.items():
            replaced = ", ".join(LAWS[name])
            model[name] = Option(f'your own law in place of {replaced}, such as "{example}"')
        return model | super().flags()

    def model(self, *, typed: bool = True) -> Model:
        values = {name: self.given[name] for name in PARAMETERS if name in self.given}
        laws = {name: self.given[name] for name in LAWS if typed and self.given.get(name)}
        if not laws:
            return Model(**values)
        from explorer.model.typed import model_from

        model = model_from(values | laws)
        for name in sorted(values.keys() - model.in_use().keys()):
            say(f"--{name} has no effect, since a typed law takes its place.")
        return model

    def save(self, found: Any, path: Path) -> None:
        """Write the file of ``--out``, if the command has that flag."""
        raise NotImplementedError

    def run(self) -> Output:
        model = self.model()
        try:
            output = Output.of(self.call(model, progress=True))
        except Interrupted as interrupt:
            output = Output.of(interrupt.partial, INTERRUPTED)
        out = self.given.get("out")
        return replace(output, save=lambda: self.save(output.subject, out)) if out else output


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
