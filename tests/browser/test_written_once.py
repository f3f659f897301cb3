"""What both Python and the browser must do, compared on many inputs and with no server."""

import json
import random
import re
from urllib.parse import parse_qsl, urlencode

import pytest

from explorer import Model, predict
from explorer.dashboard import links
from explorer.dashboard.assembly import TABS, PageState
from explorer.dashboard.browser_theory import browser_theory
from explorer.dashboard.handout.options import declared_options, texts_of
from explorer.dashboard.settings import spelled
from explorer.dashboard.transport.bundling import bundle
from explorer.dashboard.transport.outbox import as_json
from explorer.dashboard.views.sides import sides_of
from explorer.model import STORED
from explorer.model.typed import FormulaModel

VIEWS = {tab.place.key: tab for tab in TABS if tab.place.in_handout}
NUMBERS = [
    *("10.000", "10,000", "100.000", "1.000", "1,000,000", "1.000.000,00", "1 000", "1'000"),
    *("0,05", "3,325", "10^6", "10^-2", "1e 05", "1E 05", "−0.5", "-0", "+2", ".5", "5.", "12.5"),
    *("13.5", "1e9", "1e10", "1e-7", "1e999", "0x10", "nan", "Infinity", "", " ", " 4 ", "<b>"),
    *("12.000000000001", "12.0001", "9223372036854775807", "9223372036854775808", "1e18", "1_000"),
    *("0.2", "0.5", "0.1", "0.02", "4", "9", "12", "16", "30", "0.250", "7" * 201),
]
WORDS = {
    "tab": [*VIEWS, "Route"],
    "show": ["", "view", "route", "land,route-diversity", "front, phase", "front,land", "nothing"],
    "controls": ["", "A,N", "A A pace", "x"],
    "theme": ["dark", " dark", ""],
    "habitat": [
        "europe",
        "pass",
        "Europe",
        "3x1:DAC",
        "3x1:DA",
        "3x1:DACA",
        "300x1",
        "0x3",
        "open:g",
    ],
    "alleles": ["2", "6", "12", "13", "2.5"],
    "founders": ["mixed", "placed", "by place"],
    "layer": ["arrival", "time"],
    "hold": ["1", "0", "yes"],
    "nonsense": ["1"],
    "utm_source": ["mail"],
}
FOLLOW = """(visits) => visits.map((steps) => {
  let settings = new Settings(rules);
  return steps.map(([action, given]) => {
    let problems = [];
    if (action === "scene") settings.show(given);
    else if (action === "set") problems = settings.apply(given);
    else {
      const query = action === "reload" ? settings.query : given;
      settings = new Settings(rules);
      problems = settings.follow(query);
    }
    return [settings.query, problems];
  });
})"""
NAME = """(pairs) => pairs
  .map(([texts, regimes]) => sidesFor(texts.map(theory.modelOf, theory), regimes))
  .map((sides) => sides.map((side) => [side.name, side.color, side.the("front")]))"""


@pytest.fixture(scope="module")
def run(browser):
    page = browser.new_page()
    modules = bundle("source").rpartition("\nexport ")[0]
    page.add_script_tag(
        content=f"""{modules}
          const {{ Settings, Theory, sidesFor }} = Object.assign({{}}, ...Object.values(modules));
          const rules = {as_json(declared_options([]))};
          const theory = new Theory({as_json(browser_theory())});"""
    )
    yield lambda function, given: json.loads(
        page.evaluate(f"JSON.stringify(({function})({json.dumps(given)}))")
    )
    page.close()


def number(draw):
    if draw.random() < 0.7:
        return draw.choice(NUMBERS)
    return "".join(draw.choices("0001123456789..,, e-", k=draw.randint(1, 7)))


def model_text(draw):
    parts = ["1", "1", "0", "0.05", "0.01", "1e4"][: draw.choice([5, 6, 6, 6, 6])]
    parts[draw.randrange(len(parts))] = number(draw)
    return "_".join(parts + draw.choice([[], [], [], ["N:300"], ["x:1"], ["growth:"]]))


def setting(draw):
    numeric = [*STORED, *STORED, "seed", "pace", "distance", "habitat_speed", "own.A", "own.m0"]
    name = draw.choice([*numeric, *WORDS, "pin", "pin", "keep", "introductions", "tab", "tab"])
    if name in WORDS:
        return name, draw.choice(WORDS[name])
    if name == "pin":
        return name, model_text(draw) if draw.random() < 0.8 else ""
    if name == "keep":
        return name, ";".join(model_text(draw) for _ in range(draw.choice([0, 1, 2, 16])))
    if name == "introductions":
        parts = (draw.choice(["5", "20", "tip", number(draw)]) for _ in range(draw.randint(1, 4)))
        return name, draw.choice(["", "9:tip,"]) + ":".join(parts)
    return name, number(draw)


def comparable(query, problems):
    """Each spells a small number in its own way, and lists only the choices that it has."""

    def plain(text):
        try:
            return int(text) if text.isdigit() else float(text)
        except ValueError:
            return text

    link = {key: [*map(plain, re.split("[_;]", text))] for key, text in parse_qsl(query, True)}
    return link, [each.partition(" is not one of ")[0] for each in problems]


def visit(draw):
    """Its steps, and the link and the problems after each."""
    state, steps, seen = PageState(), [], []
    for action in ["open", *draw.choices(["set", "tab", "scene", "reload"], [4, 3, 2, 1], k=11)]:
        given, problems = dict(setting(draw) for _ in range(draw.randint(1, 4))), []
        if action == "tab":
            action, given = "set", {"tab": draw.choice(list(VIEWS))}
        if action == "scene":
            scenes = VIEWS[state.tab].presets.values()
            scene = draw.choice([{}, *(each for each in scenes if not each.get("s"))])
            state._show(scene)
            given = texts_of(scene)
        elif action == "set":
            problems = links.apply(state, given)
        else:
            given, state = urlencode(given) if action == "open" else seen[-1][0], PageState()
            problems = links.follow(state, dict(parse_qsl(given, True)))
        steps.append((action, given))
        own = {name: x for name, x in state._own.items() if texts_of({name: x})}
        state._own = own  # The handout lacks the others, such as the method.
        seen.append((links.query(state, {}), problems))
    return steps, seen


def test_the_handout_reads_links_and_shows_scenes_as_the_page_does(run):
    draw = random.Random(1)
    visits = [visit(draw) for _ in range(250)]
    refused = {text.split()[-1] for _, seen in visits for _, texts in seen for text in texts}
    assert {"point.", "underscores.", "1e6.", "characters.", "200:tip:50.", "one."} < refused
    for (steps, seen), found in zip(visits, run(FOLLOW, [x for x, _ in visits]), strict=True):
        for k, (ours, theirs) in enumerate(zip(seen, found, strict=True)):
            assert comparable(*theirs) == comparable(*ours), steps[: k + 1]


def test_two_sides_have_the_same_names_in_the_browser_and_on_the_server(run):
    models = [Model(), Model(A=4), Model(A=0.3333), Model(A=-0.8), Model(B=-0.5, m0=0.0125)]
    models += [Model(N=N) for N in (300, 9999, 12_345, 10**6, 2_500_000, 99_960)]
    models += [Model(r0=0.0005), FormulaModel(migration="0.2 / (1 + rho)", r0=0.005)]
    pairs = [[one, other] for one in models for other in models] + [[each] for each in models]
    given = [(list(map(spelled, x)), [predict(each).regime for each in x]) for x in pairs]
    ours = [[[side.name, side.color, side.the("front")] for side in sides_of(x)] for x in pairs]
    assert run(NAME, given) == ours
    names = [[name for name, *_ in each] for each in ours]
    assert names[:2] == [["First", "Second"], ["Pulled", "Fully-pushed"]]
    assert ["N = 10⁴", "N = 300"] in names and all(len(set(x)) == len(x) for x in names)
