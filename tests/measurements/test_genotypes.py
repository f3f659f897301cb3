"""Individuals' genotypes give H over time, and so N_e."""

import numpy as np
import pandas as pd
import pytest

from explorer import InputError, measure

COPIES = 60  # In a population, and so its N_e.


def sampled(populations=12, loci=8, individuals=10):
    """Alleles from 0 to 3 under Wright and Fisher's drift, indexed [row, locus, copy]."""
    dice, keys, rows = np.random.RandomState(1), [], []
    for population in range(populations):
        pool = np.tile(np.arange(COPIES) % 4, (loci, 1))
        for generation in range(61):
            pool = np.take_along_axis(pool, dice.randint(COPIES, size=pool.shape), axis=1)
            for k in range(individuals if generation % 15 == 0 else 0):
                keys.append((f"p{population}", generation, k + 1))
                rows.append(pool[:, 2 * k : 2 * k + 2])
    return pd.DataFrame(keys, columns=["population", "generation", "individual"]), np.array(rows)


KEYS, ALLELES = sampled()
FORMS = {
    "119121": lambda a, b: {"{}": (119 + 2 * a) * 1000 + 119 + 2 * b},
    "0102": lambda a, b: {"{}": [f"{x + 1:02}{y + 1:02}" for x, y in zip(a, b, strict=True)]},
    "1002": lambda a, b: {"{}": (1 + a) * 1000 + 1 + b},
    "119/121": lambda a, b: {"{}": [f"{119 + x}/{119 + y}" for x, y in zip(a, b, strict=True)]},
    "0|1": lambda a, b: {"{}": [f"{x}|{y}" for x, y in zip(a, b, strict=True)]},
    "A/G": lambda a, b: {"{}": [f"{'ACGT'[x]}/{'ACGT'[y]}" for x, y in zip(a, b, strict=True)]},
    "AG": lambda a, b: {"{}": ["ACGT"[x] + "ACGT"[y] for x, y in zip(a, b, strict=True)]},
    "a and b": lambda a, b: {"{}a": 119 + 2 * a, "{}b": 119 + 2 * b},
    "_1 and _2": lambda a, b: {"{}_1": np.array([*"ACGT"])[a], "{}_2": np.array([*"ACGT"])[b]},
    "from pandas": lambda a, b: {"{}": 119 + 2 * a, "{}.1": 119 + 2 * b},
}


def table(form):
    columns = {
        pattern.format(f"Loc{k + 1}"): cells
        for k in range(ALLELES.shape[1])
        for pattern, cells in FORMS[form](*ALLELES[:, k].T).items()
    }
    return KEYS.assign(**columns)


@pytest.fixture(scope="module")
def plain():
    return measure(table("119/121"), skip=0)


def test_drift_gives_back_its_ne_and_says_what_that_means_for_diploids(plain):
    (group,) = plain.groups
    assert group.replicates == 12 and 40 < group.ne_low < COPIES < group.ne_high < 90
    assert "twice the N_e" in plain.warnings[-1] and "8 loci" in plain.read_as


@pytest.mark.parametrize("form", FORMS)
def test_every_way_to_write_a_genotype(form, plain):
    found = measure(table(form).to_csv(index=False).encode(), skip=0)
    assert [x.ne for x in found.groups] == [pytest.approx(plain.groups[0].ne)]


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x.drop(columns="individual"),
        lambda x: x.rename(columns={"individual": "ID"}),
        lambda x: x.assign(individual=np.arange(1001, 1001 + len(x))),
        lambda x: x.assign(sex=np.resize(["f", "m", "f"], len(x))),
        lambda x: x.rename(columns={"population": "line", "individual": "tube"}),
        lambda x: x.assign(batch=2020),
    ],
)
def test_other_columns_do_not_split_the_samples(change, plain):
    assert [x.ne for x in measure(change(table("119121")), skip=0).groups] == [plain.groups[0].ne]


@pytest.mark.parametrize("missing", ["0", "000000", "NA", "", "0.0"])
def test_the_unbiased_heterozygosity_by_hand(missing):
    text = f"""pop,time,L1,L2
        a,0,119121,200200
        a,0,119119,200204
        a,0,121123,{missing}
        a,5,119119,200200
        a,5,119121,200200"""
    (course,) = measure(text.encode(), skip=0).groups[0].courses["heterozygosity"]
    first = 6 / 5 * (1 - (9 + 4 + 1) / 36), 4 / 3 * (1 - (9 + 1) / 16)
    assert course.value == pytest.approx([np.mean(first), 0.5 / 2])


def test_a_cell_that_is_no_genotype_is_named():
    frame = table("119/121")
    frame.loc[6, "Loc3"] = "02-Jan"
    with pytest.raises(InputError, match="Row 7, column 'Loc3': '02-Jan' is not a genotype"):
        measure(frame)
