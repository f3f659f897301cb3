"""Individuals' genotypes give H over time, and so N_e."""

import numpy as np
import pandas as pd
import pytest

from explorer import InputError, measure
from tests.measurements.following import followed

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
    data = table(form).to_csv(index=False).encode()
    flags = {"0102": "--alleles 2-digits", "1002": "--alleles 3-digits"}.get(form)
    found = followed(data, flags, skip=0) if flags else measure(data, skip=0)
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


def first_course(frame, **options):
    found = measure(frame, skip=0, **options)
    assert len(found.groups) == 1, found.read_as
    return found.groups[0].courses["heterozygosity"][0].value.tolist()


def by_hand(copies):
    """For the first population. ``copies`` is indexed [row, locus, copy], and -1 is none."""
    samples = copies[:50].reshape(5, 10, *copies.shape[1:]).swapaxes(1, 2)
    found = np.empty(samples.shape[:2])
    for place in np.ndindex(found.shape):
        own = samples[place][samples[place] >= 0]
        found[place] = (own[:, None] != own).sum() / (len(own) * (len(own) - 1))
    return pytest.approx(found.mean(axis=1))


def typed(cells, pattern="snp{}"):
    return KEYS.assign(**{pattern.format(k + 1): column for k, column in enumerate(cells.T)})


def slashed(copies, names="ACGT"):
    names = np.array(list(names), object)
    return names[copies[..., 0]] + "/" + names[copies[..., 1]]


@pytest.mark.parametrize("names", ["0123", "ACGT"])
def test_a_rare_allele_in_the_last_column_is_no_treatment(names):
    copies = np.concatenate([ALLELES % 2, np.zeros_like(ALLELES[:, :1])], axis=1)
    copies[3, -1, 1] = 1
    assert first_course(typed(slashed(copies, names), "v{}")) == by_hand(copies)


def test_one_large_allele_does_not_make_zeros_missing():
    copies = ALLELES % 2
    copies[5, 2, 1] = 4
    assert first_course(typed(slashed(copies, "01234"))) == by_hand(copies)


@pytest.mark.parametrize("missing", ["NA/NA", "-9/-9", "./.", "-/-", "?|?", "N/N", "0/0"])
def test_a_missing_pair(missing):
    cells, copies = slashed(ALLELES, ["101", "202", "303", "404"]), ALLELES.copy()
    cells[::4], copies[::4] = missing, -1
    assert first_course(typed(cells)) == by_hand(copies)


def test_a_dash_beside_a_base_is_a_deletion():
    assert first_course(typed(slashed(ALLELES % 2, "A-"))) == by_hand(ALLELES % 2)


def test_alleles_in_two_columns_are_not_taken_apart():
    frame = KEYS.copy()
    for k, end in np.ndindex(ALLELES.shape[1:]):
        frame[f"L{k + 1}{'ab'[end]}"] = 101 + 101 * ALLELES[:, k, end]
    assert first_course(frame) == by_hand(ALLELES)


def test_dosages_headed_like_pairs_are_not_paired():
    dosages = (ALLELES % 2).sum(axis=2).T
    frame = KEYS.assign(**{f"chr{k // 2 + 1}_{k % 2 + 1}": x for k, x in enumerate(dosages)})
    with pytest.raises(InputError, match=r"--alleles two-columns.*--alleles dosages"):
        measure(frame)
    assert first_course(frame, alleles="dosages") == by_hand(ALLELES % 2)


@pytest.mark.parametrize("names", [[*"ACGT"], [0, 1, 1, 1], [119, 121, 123, 125]])
def test_haploids(names):
    single = np.unique(names, return_inverse=True)[1][ALLELES[..., :1]]
    frame = typed(np.array(names)[ALLELES[..., 0]])
    options = {} if "A" in names else {"ploidy": "haploid"}
    found = followed(frame, "--ploidy haploid") if options else measure(frame)
    assert first_course(frame, **options) == by_hand(single)
    assert "Haploid" in found.read_as and "diploids" not in str(found.warnings)


def test_a_zero_among_a_haploid_s_numbered_alleles_is_settled_by_a_flag():
    frame = typed(ALLELES[..., 0])
    assert followed(frame, "--missing NA", ploidy="haploid").groups[0].ne
    assert first_course(frame, ploidy="haploid", missing="NA") == by_hand(ALLELES[..., :1])
    assert "0" in followed(frame, "--missing 0", ploidy="haploid").layout.missing


def test_the_loci_can_be_named():
    frame = KEYS.assign(**{f"c:{x}": 119 + 2 * ALLELES[:, k, 0] for k, x in enumerate("abcdefgh")})
    with pytest.raises(InputError, match="--loci"):
        measure(frame)
    for loci in "c:a:c:c", "4:6":
        assert first_course(frame, loci=loci, ploidy=1) == by_hand(ALLELES[:, :3, :1])
    assert first_course(table("A/G"), loci="loc2:Loc3") == by_hand(ALLELES[:, 1:3])
    with pytest.raises(InputError, match="not a first and a last column"):
        measure(frame, loci="a:z")


@pytest.mark.parametrize("male", ["{0}", "{0}/{0}", "{0}/-", "{0}/0"])
def test_a_haplodiploid_male_has_one_gene_copy(male):
    is_male, copies, cells = KEYS.individual.to_numpy() > 6, ALLELES.copy(), slashed(ALLELES)
    copies[is_male, :, 1] = -1
    cells[is_male] = np.vectorize(lambda x: male.format(x[0]))(cells[is_male])
    frame = typed(cells).assign(sex=np.where(is_male, "M", "F"))
    assert first_course(frame) == by_hand(copies) and "Haplodiploid" in measure(frame).read_as
    with pytest.raises(InputError, match="No haploid males"):
        measure(table("A/G"), ploidy="haplodiploid")


def test_loci_that_are_untyped_at_some_times_do_not_bias_the_fall():
    cells = slashed(ALLELES)
    cells[KEYS.generation == 60, :3] = ""
    assert first_course(typed(cells)) == by_hand(ALLELES[:, 3:])
    assert "3 of the loci are untyped" in str(measure(typed(cells)).warnings)
    cells[KEYS.generation == 0, 3:] = ""
    with pytest.raises(InputError, match="no locus that is typed at all of its times"):
        measure(typed(cells))


@pytest.mark.parametrize("heading", ["position", "sample", "location", "x", "patch", "site"])
def test_samples_from_the_core_and_the_edge_are_kept_apart(heading):
    frame = table("119121").rename(columns={"individual": "tube"})
    found = measure(frame.assign(**{heading: np.where(frame.tube > 5, "edge", "core")}))
    assert [(x.name, x.replicates) for x in found.groups] == [("core", 12), ("edge", 12)]


@pytest.mark.parametrize("codes", ["A AG G", "A R G", "A H B", "1 2 3", "11 12 22", "AA Aa aa"])
def test_a_diploid_s_single_code_is_not_taken_for_a_haploid_s_allele(codes):
    with pytest.raises(InputError, match=r"like.* A/G"):
        measure(typed(np.array(codes.split())[(ALLELES % 2).sum(axis=2)]))


def test_labels_beside_genotypes(plain):
    frame = table("119/121").assign(comments=np.where(KEYS.index % 7, "", "weak peak"))
    frame.insert(0, "light", np.where(KEYS.index < 300, "12/12", "16/8"))
    with pytest.raises(InputError, match="--loci"):
        measure(frame)
    groups = measure(frame, loci="Loc1:Loc8").groups
    assert [(x.name, x.replicates) for x in groups] == [("12/12", 6), ("16/8", 6)]
    assert "9 loci" in measure(table("119121").astype(str).assign(last="098098")).read_as
