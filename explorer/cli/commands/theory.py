"""speed, regime and N_e from the theory, at once"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import explorer
from explorer.cli.command import ModelCommand, Output, OutputFile, write_columns
from explorer.model import Model
from explorer.support.inputs import InputError, parse_number
from explorer.support.options import Option
from explorer.support.reports import record
from explorer.theory.request import DISPERSAL, FEEDBACK, NU, WAVE_CHARTS


class TheoryCommand(ModelCommand):
    own = {
        "solve": FEEDBACK,
        "nu": NU,
        "exact": Option("linear a | cubic threshold | pq p q", flag={"nargs": "+"}),
        "diffusion": Option("a formula for D in place of the model, with --growth"),
        "dispersal": DISPERSAL,
        "out": OutputFile("write the profile and the ancestors, as CSV"),
    }
    charts = Model._charts

    def __init__(self, texts: Mapping[str, Any]) -> None:
        given = {name for name, text in texts.items() if text}
        self._is_wave = bool(given & {"exact", "diffusion"})  # And not a model.
        if self._is_wave:
            self.charts = WAVE_CHARTS
        super().__init__(texts)
        if self._is_wave and "migration" in given:
            raise InputError("--migration goes with neither --diffusion nor --exact.")
        if ("solve" in given) != ("nu" in given):
            raise InputError("--solve and --nu go together, as in --solve A --nu 1.03.")
        is_mixed = "exact" in given and given & {"diffusion", "growth", "dispersal"}
        if is_mixed or (self._is_wave and "solve" in given):
            raise InputError("Choose one of --solve, --exact, and --diffusion with --growth.")
        if "diffusion" in given and "growth" not in given:
            raise InputError("--diffusion and --growth go together.")
        if "dispersal" in given and not self._is_wave:
            raise InputError(
                "--dispersal goes with --diffusion; a model gives both ne_limit and ne_flux."
            )

    def _wave(self, model: Model) -> Output:
        """An exactly solved model, or the user's own rates."""
        from explorer.model.formula import parse_formula
        from explorer.model.typed import logistic_note

        dispersal = self.given.get("dispersal", DISPERSAL.default)
        extra: dict[str, Any] = {"dispersal": dispersal, "warnings": ()}
        if exact := self.given.get("exact"):
            values = (parse_number(exact[0], text) for text in exact[1:])
            scales: Any = {"D0": model.m0 / 2, "r0": model.r0}
            solved = explorer.exact_wave(exact[0], *values, N=model.N, **scales)
            rates, about = (solved.diffusion, solved.growth), {"exact": " ".join(exact)} | scales
            extra["exact"] = {x: getattr(solved, x) for x in ("speed", "ne", "front_diffusion")}
        else:
            about = {name: self.given[name] for name in ("diffusion", "growth")}
            rates = (
                parse_formula("diffusion", about["diffusion"]),
                parse_formula("growth", about["growth"]),
            )
            extra["warnings"] = logistic_note(rates[1])
        wave = explorer.solve_wave(*rates, N=model.N, dispersal=dispersal)
        report = record(wave) | extra
        text = explorer.Prediction._lines(report)  # In demes and generations.
        return Output(report, text, wave, about | {"N": model.N, "dispersal": dispersal})

    def _writer(self, path: Path, shape: Any, constants: dict[str, Any]) -> partial[None]:
        shown = (shape.density > 1e-12) & (shape.density < 1 - 1e-6)
        arrays = {x: getattr(shape, x) for x in ("position", "density", "ancestors", "drift")}
        columns = {x: values[shown] for x, values in arrays.items() if values is not None}
        return partial(write_columns, path, columns, constants | {"version": explorer.__version__})

    def run(self) -> Output:
        model, out = self.model(typed=not self._is_wave), self.given.get("out")
        if self._is_wave:
            output = self._wave(model)
            return replace(output, save=out and self._writer(out, output.subject, {}))
        if vary := self.given.get("solve"):
            value: Any = explorer.feedback_for(self.given["nu"], model, vary=vary)
            model = replace(model, **{vary: value})
        output = replace(Output.of(explorer.predict(model)), subject=model)
        if not out:
            return output
        if (shape := explorer.profile(model)) is None:
            raise InputError(f"There is no profile to write. {model.warnings[0]}")
        return replace(output, save=self._writer(out, shape, model.in_use()))
