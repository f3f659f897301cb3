"""Writes the simulated example of counts. In a clone: python -m verification.example_counts"""

from dataclasses import replace

import pandas as pd

from explorer import Model
from explorer.measurements.sources import EXAMPLES
from verification.experiments import Design, table_of

BASE = Model(m0=0.08, r0=0.05, N=1000)
STRAINS = {"none": BASE, "mild": replace(BASE, A=1.6), "strong": replace(BASE, A=4)}
TITLE = "Simulated and not measured: a generation a day and 5% error in counting\n"


def main() -> None:
    tables = {
        name: table_of(model, Design(populations=12, patches=28), seed)
        for seed, (name, model) in enumerate(STRAINS.items())
    }
    table = pd.concat(tables, names=["crowding"]).reset_index(level=0)
    text = table.rename(columns={"time": "day"}).to_csv(index=False, lineterminator="\n")
    EXAMPLES["counts"].write_text(TITLE + text, encoding="utf-8")


if __name__ == "__main__":
    main()
