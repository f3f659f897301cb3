"""Tables with the headings of published experiments. The values under them are simulated.

The layouts are those of Jin and others (2016, a scratch assay, as tabulated in the repository
DanielVandH/EquationLearning.jl), of the mites in fremorti/Evolutionary_history, of the beetles in
eastonwhite/species-management-variability, and of the wasps in
mdahirel/pushed-pulled-2020-dynamics.
"""

import numpy as np
import pandas as pd
import pytest

from explorer import InputError, Model, measure
from explorer.inference.running import counts_in
from explorer.measurements.reading import Hints
from tests.measurements.following import followed
from verification.experiments import Design, counts_of

SCRATCH = counts_of(
    Model(m0=0.4, r0=0.05, N=110), Design(3, censuses=5, gap=12, patches=38, start="both"), 1
)
SMALL = counts_of(Model(m0=0.3, r0=0.1, N=40), Design(16, censuses=8, gap=2, patches=18), 1)
SMALL = np.rint(SMALL * np.random.RandomState(1).uniform(0.2, 1.8, SMALL.shape)).astype(int)
EDGES = SMALL.shape[2] - np.argmax(SMALL[:12, :, ::-1] > 0, axis=2)


def saved(rows, **how):
    return pd.DataFrame(rows).to_csv(**{"index": False} | how).encode()


def counts_read(data, **hints):
    groups = counts_in(data, Hints(**hints)).censuses
    return np.array([each.counts for populations in groups.values() for each in populations])


def scratch():
    """Three digits are too few for the positions, which so come out uneven."""
    rows = []
    for census, patch in np.ndindex(SCRATCH.shape[1:]):
        cells, row = (
            SCRATCH[:, census, patch],
            {"Column": patch + 1, "Position": 25.01 + 50 * patch},
        )
        for k, count in enumerate(cells, 1):
            row |= {f"Num_Cells{k}": count, f"Dens{k}": count / 71_500}
        row |= {"AvgCell": cells.mean(), "AvgDens": cells.mean() / 71_500}
        row |= {"DensSD": cells.std() / 71_500, "CV": cells.std() / (cells.mean() or np.nan)}
        rows.append(row | {"Time": 12.0 * census})
    return saved(rows, float_format="%.2E")


def test_a_scratch_assay_with_its_replicates_side_by_side():
    found = followed(scratch(), "--quantity count")
    assert np.array_equal(counts_read(scratch(), quantity="count"), SCRATCH)
    assert found.groups[0].replicates == 3 and "gap that closes" in found.read_as
    assert 5 < found.groups[0].speed < 10  # Fisher's is 10 micrometres an hour.
    assert len(found.warnings) <= 3


def test_one_column_of_a_scratch_assay_can_be_chosen():
    assert np.array_equal(counts_read(scratch(), count="Num_Cells2"), SCRATCH[[1]])


@pytest.mark.parametrize("patch", ["patch", "x", "position"])
@pytest.mark.parametrize("heading", ["rep{}", "Population {}"])
def test_replicates_side_by_side_under_any_headings(patch, heading):
    rows = [
        {"day": t, patch: x} | {heading.format(k + 1): SMALL[k, t, x] for k in range(3)}
        for t, x in np.ndindex(SMALL.shape[1:])
    ]
    assert np.array_equal(counts_read(saved(rows)), SMALL[:3])


@pytest.mark.parametrize(
    "headings", ["N1 N2", "count_1 count_2", "sp1 sp2 sp3", "instar1 instar2 instar3"]
)
@pytest.mark.parametrize("patch", ["patch", "position"])
def test_other_numbered_columns_are_not_taken_for_replicates(headings, patch):
    rows = [
        {"day": t, patch: x} | dict(zip(headings.split(), SMALL[:, t, x], strict=False))
        for t, x in np.ndindex(SMALL.shape[1:])
    ]
    with pytest.raises(InputError, match=r"may be counts in.*--count.*--quantity count"):
        measure(saved(rows))


def mites():
    rows = [
        {"day": 1 + 2 * t, "treatment": 4 + 4 * (k // 6), "metarep": k % 6 // 3 + 1, "rep": k + 1}
        | {"rep_a": "ABC"[k % 3], **{f"p{x}": n for x, n in enumerate(SMALL[k, t], 1)}}
        | {
            "edge": EDGES[k, t],
            "mediaan": np.searchsorted(SMALL[k, t].cumsum(), 60) * (t > 3) + k % 2,
        }
        | {"metapop": 40 + 40 * (k // 6) + k % 6 // 3 + 1}
        for t in range(8)
        for k in range(12)
    ]
    return saved(rows, index=True)


def test_counts_beside_their_edge_serve_both_verbs():
    found = measure(mites(), by="treatment", skip=0)
    slopes = np.polyfit(2 * np.arange(8), EDGES.T, 1)[0].reshape(2, 6).mean(axis=1)
    assert [group.speed for group in found.groups] == pytest.approx(slopes)
    assert "position in 'edge'" in found.read_as and "--quantity count" in found.warnings[0]
    unaided = measure(mites())
    assert "mediaan" not in unaided.read_as  # It moves slowly, but is no treatment.
    assert "with --by" in unaided.warnings[-1]
    assert np.array_equal(counts_read(mites(), by="treatment"), SMALL[:12])


def test_beetles_that_were_weighed_where_there_were_too_many_to_count():
    counts = np.where(SMALL > 40, SMALL + 0.37, SMALL)
    rows = [
        {"hRate": 0.25 * (k // 8), "dTime": 1 + 5 * (k % 8 // 4), "landscape": k % 4 + 1}
        | {"patch": x + 1, "gen": t, "count": n, "harvest": round(n * 0.25 * (k // 8))}
        for (k, t, x), n in np.ndenumerate(counts)
    ]
    found = measure(saved(rows))
    assert [group.replicates for group in found.groups] == [4] * 4
    assert "furthest occupied patch" in found.read_as
    assert np.array_equal(counts_read(saved(rows)), counts)


@pytest.mark.parametrize("read", [measure, counts_read])
def test_wasps_whose_patch_is_in_the_name_of_a_picture(read):
    dice = np.random.RandomState(1)
    rows = [
        {"Generation": t + 1, "Bloc": k // 3 + 1, "Macro": macro, "Image": f"1PL{k}_{x}.tiff"}
        | dict(zip(["Total_surface", "B", "H", "P"], dice.randint(1e4, 2e6, 4), strict=True))
        | {"P_black": round(dice.rand(), 3), "obs_count": n if dice.rand() < 0.1 else "NA"}
        for macro in ("MacroG1", "MacroG2")
        for (k, t, x), n in np.ndenumerate(SMALL[:6])
        if n
    ]
    with pytest.raises(InputError, match="inside a name needs a column"):
        read(saved(rows))
