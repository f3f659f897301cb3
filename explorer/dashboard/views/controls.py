"""The model's parameters, presets and playback."""

import math
from dataclasses import asdict

import param

from explorer.dashboard.links import spelled
from explorer.dashboard.markup import button, entry, help_for, select, symbol
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.state import SETTINGS
from explorer.dashboard.views.base import Actions, View
from explorer.model import PARAMETERS, Model

PRESETS = {
    "A small pulled front": Model(),
    "Pulled (Fig. 2)": Model(N=10**6),
    "Semi-pushed (Fig. 2)": Model(A=1.5, N=10**6),
    "Fully-pushed (Fig. 2)": Model(A=4.5, N=10**6),
    "Pushed by growth": Model(B=9, N=10**6),
    **{
        f"{regime}, b = {b:g} (Fig. 4)": Model(A=A, b=b, m0=0.02, r0=0.0005, N=10**5)
        for regime, values in (
            ("Pulled", (0.1, 0.25, 0.5)),
            ("Semi-pushed", (0.76, 1.62, 3.325)),
            ("Fully-pushed", (4.42, 6.86, 11.3)),
        )
        for A, b in zip(values, (0.5, 1, 2), strict=True)
    },
    "Pulled (Fig. 5)": Model(A=0.125, B=0.25, m0=0.01, r0=0.01, N=10**5),
    "Semi-pushed (Fig. 5)": Model(A=0.693, B=1.23, m0=0.01, r0=0.01, N=10**5),
    "Fully-pushed (Fig. 5)": Model(A=1.44, B=2.922, m0=0.01, r0=0.01, N=10**5),
}


def _slider(name: str) -> str:
    declared, logarithmic = SETTINGS[name], PARAMETERS[name].logarithmic
    low, high = declared.bounds
    limits = f'data-low="{low}" data-high="{high}"'
    if logarithmic:  # Whole steps fall on the powers of ten.
        low, high = math.floor(20 * math.log10(low)) / 20, math.ceil(20 * math.log10(high)) / 20
    label = f"{declared.label} {name}"
    return f"""<div class="parameter">
      <span class="name"><b>{symbol(name)}</b>{declared.label}{help_for(name)}</span>
      {entry(name, label)}
      <input type="range" name="{name}" aria-label="{label}" min="{low}" max="{high}" step="0.05"
        {limits} {"data-log" * logarithmic}></div>"""


class ControlsView(View):
    def markup(self) -> str:
        presets = "".join(f"<option>{name}</option>" for name in PRESETS)
        return f"""
          <div class="top"><small data-html="scope"></small>
          <div class="transport" data-visible="live">
            <button class="primary" data-local="play">Pause</button>
            <button data-local="step">Step</button>{button("restart", "Restart")}</div></div>
          <label class="field">Preset<select name="preset">
            <option value="" disabled>Your own settings</option>{presets}</select></label>
          {"".join(map(_slider, PARAMETERS))}
          <div class="pair">{select("pace")}
            <div class="field"><span>Seed{help_for("seed")}</span>
              {entry("seed", "Seed")}</div></div>
          <details><summary>Method and script</summary>
            {select("method")}
            <p>This repeats the estimate.{help_for("method")}</p>
            <pre data-html="command"></pre><pre data-html="python"></pre></details>"""

    def actions(self) -> Actions:
        return {"preset": self._preset, "restart": lambda _: self.visit.restart()}

    def _preset(self, name: str) -> None:
        self.state._choose(**asdict(PRESETS.get(name, self.state.model)))

    @param.depends("state.model")
    def preset(self, out: Outbox) -> None:
        out.value(
            "preset", next((k for k, known in PRESETS.items() if known == self.state.model), "")
        )

    @param.depends("visit.estimate")
    def script(self, out: Outbox) -> None:
        state, found = self.state, self.visit.estimate
        count = found.replicates
        values = {name: spelled(getattr(state, name)) for name in PARAMETERS}
        options = {"seed": state.seed, "method": found.method if count else state.method}
        options |= {"replicates": count} if count else {}
        flags = " ".join(f"--{key} {value}" for key, value in (values | options).items())
        out.html("command", f"front-explorer estimate {flags}")
        out.html(
            "python",
            "from explorer import Model, estimate\n"
            f"model = Model({', '.join(f'{key}={value}' for key, value in values.items())})\n"
            f"estimate(model, {', '.join(f'{key}={value!r}' for key, value in options.items())})",
        )
