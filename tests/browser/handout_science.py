"""Runs the browser's theory and the handout's model, for the tests and for ``verification``."""

import json
from dataclasses import asdict

import numpy as np

from explorer import Model
from explorer.dashboard.browser_theory import browser_theory
from explorer.dashboard.transport.bundling import bundle
from explorer.model import PARAMETERS

_NAMES = "Random, demesOf, generation, Front, Crossing, planFor, Theory, Quantities, Shader"
_NAMES += ", PhaseMap, backdrop, viewFor, ancestryOf, chanceOf"
_NAMES += ", Landscape, lingerFor, terrainIn, textOf"
# Each allele's share is noted in the whole box, as the paper's H is.
_FRONTS = """({ model, runs, times }) => Array.from({ length: runs }, (_, run) => {
  const front = new Front(model, theory, planFor(model, theory).behind, run);
  return times.map((time) => {
    while (front.generation < time) front.step();
    const { advance, frequency } = front.snapshot();
    return [advance, 2 * frequency * (1 - frequency)];
  });
})"""
_ROUTES = """({ model, runs, route }) => Array.from({ length: runs }, (_, run) => {
  const crossing = new Crossing(model, planFor(model, theory), route, run);
  while (!crossing.isOver) crossing.step();
  return [crossing.generation, crossing.diversity.at(-1)];
})"""
_MAPS = """({ model, habitat, founders, runs }) => Array.from({ length: runs }, (_, run) => {
  const terrain = terrainIn(habitat, theory.maps);
  const linger = lingerFor(model, planFor(model, theory));
  const [land, settled] = [new Landscape(model, terrain, founders, linger, run), []];
  while (true) {
    for (const { deme, counts } of land.settled.splice(0)) {
      if ((deme + 1) % terrain.columns === 0) settled.push([land.generation, ...counts]);
    }
    if (!land.waiting) return settled;
    land.step();
  }
})"""
_FOUNDERS = """({ model, habitat, founders }) => {
  const land = new Landscape(model, terrainIn(habitat, theory.maps), founders, 1, 1);
  return land.settled.map(({ deme, counts }) => [deme, ...counts]);
}"""
_REWRITTEN = """(texts) => texts.map((text) => {
  const terrain = terrainIn(text, theory.maps);
  return [[...terrain.kinds], textOf(terrain, theory.maps)];
})"""
_MEAN_STEP = """({ model, n, a }) => {
  const row = demesOf(n.length);
  row.n.set(n);
  row.a[0].set(a);
  row.a[1].set(n.map((count, x) => count - a[x]));
  generation(model, row, n.length, { binomial: (trials, chance) => trials * chance });
  return [[...row.n], [...row.a[0]]];
}"""
_DRAWS = """([n, p, count]) => {
  const [random, counts] = [new Random(`${n} ${p}`), {}];
  for (let k = 0; k < count; k++) {
    const drawn = random.binomial(n, p);
    counts[drawn] = (counts[drawn] ?? 0) + 1;
  }
  return counts;
}"""
_PREDICTIONS = """(models) => models.map((model) => ({
  ...theory.predict(model),
  individuals: theory.shapeOf(model).individuals,
  exponent: new Quantities({ theory }).value("exponent", model),
}))"""
_ANCESTRY = """(model) => {
  const found = ancestryOf(model, theory);
  const arrays = ["position", "ancestors", "drift"].map((name) => [name, [...found[name]]]);
  return { ...Object.fromEntries(arrays), chance: chanceOf(found, 5) };
}"""
_CURVES = """(model) => {
  const drawn = backdrop(model.b, viewFor([model], theory), theory);
  const curves = drawn.filter(({ kind, x }) => kind !== "label" && x.length);
  return curves.map(({ name, x, y }) => [name, x, y]);
}"""
# The finished picture of a map, read at some pixels.
_PIXELS = """async ({ model, shading, pixels }) => {
  const page = { theory, charts: { map: { zoom: [] } } };
  const map = Object.assign(new PhaseMap(page, "map", new Quantities(page)), {
    view: viewFor([model], theory),
  });
  const subject = map.subjectFor(model, shading);
  const { values, shape, extent, edges } = await new Promise((resolve) => {
    const shader = new Shader(() => shader.picture.isFinished && resolve(shader.picture));
    shader.pictureOf(subject);
  });
  const middle = (k, from, to) => from + ((k + 0.5) * (to - from)) / shape[0];
  const isOutline = (band, k) => k % shape[1] && !Object.is(band, values[k - 1]);
  const outline = [...values.keys()].filter((k) => isOutline(values[k], k));
  const chosen = pixels.map((share, k) => {
    const among = k % 2 && outline.length ? outline : null;
    return among ? among[Math.floor(share * among.length)] : Math.floor(share * values.length);
  });
  return chosen.map((k) => ({
    A: middle(k % shape[1], extent[0], extent[1]),
    B: middle(Math.floor(k / shape[1]), extent[2], extent[3]),
    band: values[k] >= 0 && [edges[values[k] - 1] ?? 0, edges[values[k]] ?? 1e300],
  }));
}"""


def values_of(model: Model):
    return {name: value for name, value in asdict(model).items() if name in PARAMETERS}


class Science:
    def __init__(self, page):
        self._page = page
        modules = bundle("source").rpartition("\nexport ")[0]
        page.add_script_tag(
            content=f"""{modules}
              const {{ {_NAMES} }} = Object.assign({{}}, ...Object.values(modules));
              const theory = new Theory({json.dumps(browser_theory())});"""
        )

    def _run(self, function, given):
        """As text, which is far quicker than Playwright's own way with many numbers."""
        call = f"(async () => JSON.stringify(await ({function})({json.dumps(given)})))()"
        return json.loads(self._page.evaluate(call))

    def mean_step(self, model, n, a):
        given = {"model": values_of(model), "n": n.tolist(), "a": a.tolist()}
        return np.array(self._run(_MEAN_STEP, given))

    def ancestry(self, model):
        return self._run(_ANCESTRY, values_of(model))

    def draws(self, n, p, count):
        """The values that were drawn, and how often each was."""
        return np.array([(int(k), x) for k, x in self._run(_DRAWS, [n, p, count]).items()]).T

    def fronts(self, model, runs, times):
        """The position and 2 f (1 - f), each indexed [run, time]."""
        found = self._run(_FRONTS, {"model": values_of(model), "runs": runs, "times": times})
        return np.moveaxis(found, -1, 0)

    def routes(self, model, runs, distance, ice=None, introductions=()):
        """The generations that each run took, and H at its margin."""
        route = {"distance": distance, "ice": ice, "introductions": introductions}
        given = {"model": values_of(model), "runs": runs, "route": route}
        return np.array(self._run(_ROUTES, given)).T

    def maps(self, model, habitat, alleles, runs):
        """The last column's generations and counts, each indexed [run, deme] and then by allele."""
        given = {"model": values_of(model), "habitat": habitat, "runs": runs}
        found = np.array(self._run(_MAPS, given | {"founders": {"alleles": alleles}}))
        return found[..., 0], found[..., 1:]

    def placed_founders(self, model, habitat, alleles):
        """Rows of a deme's number and its counts."""
        founders = {"alleles": alleles, "isPlaced": True}
        given = {"model": values_of(model), "habitat": habitat, "founders": founders}
        return np.array(self._run(_FOUNDERS, given))

    def rewritten(self, texts):
        """For each drawn map, its kinds of deme, and the text that the browser makes of those."""
        return self._run(_REWRITTEN, texts)

    def predictions(self, models):
        return self._run(_PREDICTIONS, list(map(values_of, models)))

    def pixels(self, model, shading, shares):
        """A, B and the two edges of the band at these places. Every other one is on an outline."""
        given = {"model": values_of(model), "shading": shading, "pixels": list(shares)}
        return self._run(_PIXELS, given)

    def isoclines(self, model):
        """The name, A and B of each curve on the diagram."""
        return self._run(_CURVES, values_of(model))
