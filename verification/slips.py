"""``infer`` on tables with one slip of the hand: does any verdict hang on it, and is it named?"""

import re

import numpy as np
import pandas as pd

from explorer import InputError, predict
from explorer.inference.group import LifeCycle
from explorer.theory.classification import UNDETERMINED
from verification.common import Report
from verification.experiments import Design, table_of
from verification.inference import CLEAR, processes, quickly

EXPERIMENTS = 400
FIRST_SEED = 5000  # The limits on strays were chosen on seeds below this.
SLIPS = {
    "a digit doubled": lambda x: 10 * x + x % 10,
    "a digit tripled": lambda x: 100 * x + 11 * (x % 10),
    "a digit lost": lambda x: x // 10,
    "a point astray": lambda x: x / 10,
    "a little off": lambda x: x + 3,
    "a minus sign": lambda x: -x,
    "a billion": lambda _: 10**9,
}


def with_a_slip(seed: int) -> dict[str, object]:
    dice = np.random.RandomState(seed)
    model, slip = CLEAR[dice.choice(list(CLEAR))], dice.choice(list(SLIPS))
    design = Design(dice.randint(2, 11), dice.randint(8, 15), dice.choice([7, 10]), patches=26)
    table, column = table_of(model, design, seed), dice.choice(["time", "time", "patch", "count"])
    if column != "time" or dice.rand() < 0.5:
        table = table.melt(["replicate", "time"], var_name="patch", value_name="count")
        table["patch"] = table["patch"].str[1:].astype(int)
        table = table[(table["count"] > 0) | (dice.rand() < 0.5)].reset_index(drop=True)
    # Most rows of a long table are empty patches, where a slip matters least.
    row = dice.choice(table.index[table.get("count", table.time + 1) > 0])
    mistyped, cycle = table.astype({column: float}), LifeCycle(dice.choice([1, 1, None]))
    mistyped.loc[row, column] = SLIPS[slip](table.loc[row, column])
    clean = quickly(table, cycle)
    found = {"column": column, "slip": slip, "truth": predict(model).regime, "clean": clean.regime}
    found["favoured"] = max(clean.chances, key=clean.chances.get)
    found["accused"] = any("slip of the hand" in text for text in clean.warnings)
    try:
        slipped = quickly(mistyped, cycle)
    except InputError as error:  # As when two rows now have one time and patch.
        return found | {"regime": UNDETERMINED, "said": str(error), "row": row + 1, "refused": True}
    said = " ".join(slipped.warnings)
    return found | {"regime": slipped.regime, "said": said, "row": row + 1, "refused": False}


def check() -> Report:
    seeds = range(FIRST_SEED, FIRST_SEED + EXPERIMENTS)
    report, found = Report(), pd.DataFrame(processes().map(with_a_slip, seeds))
    is_named = found.regime != UNDETERMINED
    found["wrong"] = is_named & (found.regime != found.truth) & (found.regime != found.clean)
    found["overturned"] = found.wrong & (found.regime != found.favoured)
    found["lost"] = ~is_named & ~found.refused & (found.clean != UNDETERMINED)
    found["pointed_at"] = [
        bool(re.search(rf"[Rr]ow {x.row}\b", x.said)) for x in found.itertuples()
    ]
    counted = ["refused", "pointed_at", "lost", "wrong", "overturned", "accused"]
    for part, own in [*found.groupby("column"), *found.groupby("slip"), ("all", found)]:
        report.add(part=part, of=len(own), **own[counted].sum().to_dict())
    # A slip within the noise can still tip a chance of 90% over 95%, so that is only counted.
    report.claim("no slip makes a wrong regime the likeliest", not found.overturned.any())
    report.claim("under 2% of sound tables are told of a slip", found.accused.mean() < 0.02)
    return report
