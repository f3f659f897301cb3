"""A known experiment, written down in a random layout with awkward names."""

import io
from dataclasses import dataclass

import numpy as np
import pandas as pd

HEADINGS = {
    "treatment": ["soil", "Treatment", "strain", "Temp (°C)", "dose", "medium", "total N", "=A1"],
    "population": ["replicate", "Rep", "pop", "line", "ID", "flask", "plate", "landscape"],
    "time": ["time", "Day", "gen", "Time (h)", "t", "week", "census", "when"],
    "patch": ["patch", "Deme", "x", "Patch no.", "well", "distance (cm)"],
    "position": ["position", "Edge", "radius_mm", "x", "Distance (px)", "far"],
    "heterozygosity": ["heterozygosity", "H", "He", "het", "diversity"],
    "count": ["count", "N", "total", "beetles", "Density", "No. of mites"],
}
TREATMENTS = [
    ["wet", "dry", "damp", "salt"],
    ["control", "total removal", "partial removal", "sum"],
    ["WT", "SD", "SE", "KO"],
    ["none", "some", "all", "most"],
    ["mean", "rich", "poor", "average"],
    ["20", "25", "30", "35"],
    ["0.5", "1.5", "2.5", "3.5"],
    ["é, ü", "a;b", 'the "best"', "=1+1"],
    ["A/B", "A/C", "B/C", "C/D"],
]
NUMBERED = {
    "time": ["{}", "day {}", "X{}", "t{}", "{} h", "Week_{}"],
    "patch": ["P{}", "patch {}", "{}", "X{}", "well_{}"],
    "population": ["rep{}", "Population {}", "line_{}"],
}
SHAPES = {
    "position": ["long", "time", "population", "stacked"],
    "heterozygosity": ["long", "time", "population", "stacked"],
    "count": ["long", "sparse", "patch", "time", "population"],
    "locus": ["plain", "letters", "3-digits", "2-digits", "two-columns", "dosages", "haploid"],
}


@dataclass
class Written:
    table: object  # Bytes or a DataFrame.
    layout: dict
    truth: dict  # For each treatment, each population's times and values.
    about: str


def _pick(dice, options):
    return options[dice.randint(len(options))]


def _heterozygosity(alleles):
    """Indexed [individual, locus, copy]."""
    copies = alleles.transpose(1, 0, 2).reshape(alleles.shape[1], -1)
    differ = (copies[:, :, None] != copies[:, None, :]).sum(axis=(1, 2))
    return (differ / (copies.shape[1] * (copies.shape[1] - 1))).mean()


def _genotypes(form, alleles):
    a, b = alleles[..., 0], alleles[..., -1]
    bases = np.array([*"ACGT"], object)
    if form == "two-columns":
        return (101 + 101 * alleles).reshape(len(a), -1)
    return {
        "plain": (119 + 2 * a).astype(str).astype(object) + "/" + (119 + 2 * b).astype(str),
        "letters": bases[a] + bases[b],
        "3-digits": (119 + 2 * a) * 1000 + 119 + 2 * b,
        "2-digits": (11 + a) * 100 + 11 + b,
        "dosages": a + b,
        "haploid": bases[a],
    }[form]


def _observed(dice, kind, shape, times, speed):
    """One population's rows, without its labels, and the value at each time."""
    steps = np.arange(len(times))
    if kind == "position":
        values = (2 + speed * steps + dice.normal(0, 0.3, len(steps))).round(2)
    elif kind == "heterozygosity":
        values = (0.6 * np.exp(-speed * steps / 9) * dice.uniform(0.9, 1, len(steps))).round(4)
    if kind in ("position", "heterozygosity"):
        return pd.DataFrame({"time": times, kind: values}), values
    if kind == "count":
        edges = 2 + (speed * steps + dice.rand(len(steps))).astype(int)
        patch = np.arange(1, 4 * len(times) + 4)
        counts = dice.randint(30, 60, (len(times), len(patch))) * (patch <= edges[:, None])
        rows = {"time": np.repeat(times, len(patch)), "patch": np.tile(patch, len(times))}
        return pd.DataFrame(rows | {"count": counts.ravel()}), edges
    size = len(times), 6, 5, 1 if shape == "haploid" else 2
    alleles = dice.randint(2 if shape == "dosages" else 4, size=size)
    alleles *= dice.rand(*size) > steps[:, None, None, None] / 12
    cells = _genotypes(shape, alleles.reshape(-1, *size[2:]))
    ends = "ab" if shape == "two-columns" else [""]
    frame = pd.DataFrame(cells, columns=[f"Loc{k + 1}{end}" for k in range(5) for end in ends])
    frame.insert(0, "individual", np.tile(np.arange(1, 7), len(times)))
    frame.insert(0, "time", np.repeat(times, 6))
    return frame, [_heterozygosity(sample) for sample in alleles]


def _experiment(dice, kind, shape):
    times = _pick(dice, [0, 1]) + _pick(dice, [1, 2, 7]) * np.arange(_pick(dice, [2, 3, 5, 8]))
    labels = list(dice.permutation(_pick(dice, TREATMENTS))[: dice.randint(1, 5)])
    count, pattern = dice.randint(2, 7), _pick(dice, ["{k}", "L{g}{k}", "{n}"])
    pattern = "{k}" if shape in ("population", "stacked") else pattern
    frames, truth = [], {}
    for g, label in enumerate(labels):
        for k in range(1, count + 1):
            rows, values = _observed(dice, kind, shape, times, dice.uniform(1, 3))
            name = pattern.format(g=g, k=k, n=g * count + k)
            frames.append(rows.assign(treatment=str(label), population=name))
            truth.setdefault(str(label), []).append((times, values))
    frame = pd.concat(frames, ignore_index=True)
    return frame[[*frame.columns[-2:], *frame.columns[:-2]]], truth


def _shaped(dice, frame, kind, shape):
    """The table, the roles of its columns, the role of all others, and its lines of headings."""
    roles = {name: name for name in HEADINGS if name in frame}
    if kind == "locus":
        return frame, roles | {"individual": "left out"}, "locus", 1
    if shape == "stacked":
        return frame.pivot(index="time", columns=["treatment", "population"]), roles, None, 4
    if shape in ("long", "sparse"):
        frame = frame[frame[kind] > 0] if shape == "sparse" else frame
        if dice.rand() < 0.3:
            frame = frame.assign(mass=dice.rand(len(frame)).round(3))
            roles["mass"] = "left out"
        return frame[dice.permutation(frame.columns)], roles, None, 1
    keys = [name for name in roles if name not in (shape, kind)]
    wide = frame.pivot(index=keys, columns=shape, values=kind).rename_axis(columns=None)
    wide = wide.rename(columns=_pick(dice, NUMBERED[shape]).format)
    return wide.reset_index(), {name: name for name in keys}, kind, 1


def _saved(dice, frame, is_stacked):
    """The table as a user would have it, and the row of its headings."""
    form = _pick(dice, ["text", "text", "text", "frame", "workbook"])
    if form == "frame":
        return frame, 1
    title = 0 if is_stacked else _pick(dice, [0, 0, 2])
    if form == "workbook" and frame.size < 600 and "=" not in frame.to_csv():
        file = io.BytesIO()
        frame.to_excel(file, index=is_stacked, startrow=title)
        return file.getvalue(), title + 1
    separator, decimal = _pick(dice, [",.", ";,", "\t.", ";."])
    ending = _pick(dice, ["\n", "\r\n", "\r"])
    text = frame.to_csv(index=is_stacked, sep=separator, decimal=decimal, lineterminator=ending)
    text = f"Spring run{ending}{ending}" * bool(title) + text
    return text.encode(_pick(dice, ["utf-8", "utf-8-sig", "utf-16", "cp1252"])), title + 1


def written(seed):
    dice = np.random.RandomState(seed)
    kind = _pick(dice, list(SHAPES))
    shape = _pick(dice, SHAPES[kind])
    frame, truth = _experiment(dice, kind, shape)
    frame, roles, others, lines = _shaped(dice, frame, kind, shape)
    case = _pick(dice, [str, str, str.upper, str.lower])
    names = {
        name: case(_pick(dice, HEADINGS[name])) if name in HEADINGS else name for name in roles
    }
    if lines > 1:
        frame = frame.rename(columns=names, level=0).rename_axis(index=names, columns=names)
        if names[kind].lower() in ("far", "diversity"):
            names[kind] = "(values)"
    else:
        frame = frame.rename(columns=names)
    if dice.rand() < 0.3:
        frame = frame.sample(frac=1, random_state=dice)
    table, row = _saved(dice, frame, lines > 1)
    layout = {
        "columns": {names[name]: role for name, role in roles.items()},
        "others": others,
        "header_row": row,
        "header_lines": lines,
    }
    if isinstance(table, pd.DataFrame):
        layout["columns"]["index"] = "left out"
    if kind == "locus":
        is_plain = shape in ("letters", "haploid")
        layout["alleles"] = "plain" if is_plain else shape
        layout["ploidy"] = "haploid" if shape == "haploid" else "diploid"
    return Written(table, layout, truth, f"{kind}, {shape}, {list(names.values())}, {list(truth)}")


def courses_in(groups):
    """In a form that can be compared. One treatment alone need not have its name."""
    found = {
        name if len(groups) > 1 else "": sorted(
            (np.round(time, 9).tolist(), np.round(value, 9).tolist()) for time, value in own
        )
        for name, own in groups.items()
    }
    return found


def courses_of(measurements):
    groups = {
        group.name: [(x.time, x.value) for own in group.courses.values() for x in own]
        for group in measurements.groups
    }
    return courses_in(groups)
