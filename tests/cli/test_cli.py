import csv
import json

import pytest
from PIL import Image

import explorer
from explorer.cli import main

QUICK = ["--m0", "0.1", "--r0", "0.02", "--N", "1e3"]


def run(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_theory(capsys):
    found = run(capsys, "theory", "--A", 4.5, "--N", "1e6")
    assert (found["regime"], found["alpha"], found["warnings"]) == ("fully-pushed", 1, [])
    assert found["ne_limit"] == pytest.approx(8.03e6, rel=1e-3)
    assert found["ne_flux"] == pytest.approx(20.6e6, rel=2e-3)
    assert found["speed"] == pytest.approx(0.01 * found["nu"])
    pulled = run(capsys, "theory", "--A", "-1e-1")
    assert pulled["ne_limit"] is pulled["front_diffusion"] is None
    assert pulled["asymptotic"]["law"] == "ln³ N"
    outside = run(capsys, "theory", "--A", -0.8)
    assert outside["nu"] is None and "does not apply" in outside["warnings"][0]


def test_theory_beyond_the_model(capsys, tmp_path):
    assert run(capsys, "theory", "--solve", "A", "--nu", 1)["model"]["A"] == pytest.approx(1)
    solved = run(capsys, "theory", "--exact", "pq", 2, 1)
    assert solved["ne"] == pytest.approx(solved["exact"]["ne"], rel=1e-6)
    own = run(
        capsys,
        *("theory", "--diffusion", "0.025 * (1 + 4.5*rho^1)", "--growth", "0.001*(1 - rho)"),
        *("--dispersal", "source-deme", "--N", "1e6", "--out", tmp_path / "profile.csv"),
    )
    assert own["ne"] == pytest.approx(8.03e6, rel=1e-3)
    assert (tmp_path / "profile.csv").read_text().startswith("position,density,ancestors,drift")


def test_simulate_writes_its_course(capsys, tmp_path):
    out = tmp_path / "run.csv"
    found = run(capsys, "simulate", *QUICK, "--generations", 4321, "--seed", 3, "--out", out)
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert (found["generations"], rows[-1]["generation"], rows[-1]["seed"]) == (4321, "4321", "3")
    assert float(rows[-1]["position"]) == found["position"]
    assert float(rows[0]["heterozygosity"]) == pytest.approx(0.5, abs=0.01)
    assert found == run(capsys, "simulate", *QUICK, "--generations", 4321, "--seed", 3)
    assert "end of the box" in run(capsys, "simulate", *QUICK, "--box", 8)["warnings"][-1]


def test_estimate_matches_the_python_api(capsys):
    found = run(capsys, "estimate", *QUICK, "--replicates", 12, "--seed", 5, "--workers", 1)
    same = explorer.estimate(explorer.Model(m0=0.1, r0=0.02, N=1000), replicates=12, seed=5)
    assert found["ne_low"] < found["ne"] == same.ne < found["ne_high"]
    assert found["provisional"] and found["replicates"] == 12 and found["seconds"] > 0
    assert found["speed_low"] < found["speed"] < found["speed_high"]


def test_a_slow_fit_is_announced_before_it_starts(capsys):
    assert main(["estimate", "--A", "4.5", "--N", "1e8", "--method", "fit", "--seconds", ".2"]) == 0
    printed = capsys.readouterr()
    assert "needs about" in printed.err and "no estimate of N_e" in printed.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("theory --A 99", "A = 99 is outside -0.9 to 12"),
        ("theory --N many", "N = 'many' is not a number"),
        ("theory --A 3 --m0 0.5", "nearest allowed"),
        ("theory --solve A --nu 9", "nu runs from"),
        ("theory --diffusion __import__('os') --growth 1-rho", "is not a formula"),
        ("estimate --replicates 0", "replicates = 0"),
        ("estimate --precision 5", "precision = 5"),
        ("estimate --workers 1e4", "workers = 10000"),
        ("estimate --method guess", "lattice"),
        ("simulate --seed -1", "seed = '-1'"),
        ("simulate --out nowhere/run.csv", "folder"),
        ("sweep nothing.csv --out results.csv", "Cannot read"),
        ("serve --port 70000", "port = 70000"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_exits_2_with_one_line(capsys, arguments, words):
    assert main(arguments.split()) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1 and words in printed.err


def test_simulate_with_an_advantage(capsys, tmp_path):
    out, flags = tmp_path / "run.csv", ("--s", "-0.5", "--trait", "growth", "--seed", 1)
    found = run(capsys, "simulate", *QUICK, *flags, "--out", out)
    assert (found["s"], found["trait"], found["frequency"]) == (-0.5, "growth", 0)
    assert next(csv.DictReader(out.read_text().splitlines()))["s"] == "-0.5"


@pytest.mark.parametrize("words", [["-2e-2", "0,02"], ["-0.02,0.02"], ["-2%;", "2%"]])
def test_fixation_gives_a_point_or_a_curve(capsys, words):
    how = *QUICK, "--replicates", "20", "--seed", "1"
    one, curve = (
        run(capsys, "fixation", *how, "--s", "0,02"),
        run(capsys, "fixation", *how, "--s", *words),
    )
    assert [point["s"] for point in curve["points"]] == [-0.02, 0.02]
    assert curve["points"][1]["time"] == one["time"] > one["time_low"] > 0
    assert (one["probability"], one["s_effective"], curve["ne"]) == (1, 0.02, one["ne"])
    assert main(["fixation", *how, "--s", *words]) == 0
    assert capsys.readouterr().out.splitlines()[-2].split()[:5] == ["-0.02", "0", "0", "to", "0.17"]


@pytest.mark.slow
def test_sectors_saves_its_numbers_and_its_growth(capsys, tmp_path):
    out, film = tmp_path / "course.csv", tmp_path / "colony.gif"
    flags = "--shape", "colony", "--width", 48, "--generations", 6, "--replicates", 2, "--seed", 1
    found = run(capsys, "sectors", "--m0", 0.4, "--r0", 0.1, *flags, "--out", out, "--plot", film)
    last = list(csv.DictReader(out.read_text().splitlines()))[-1]
    assert float(last["heterozygosity_low"]) == found["heterozygosity_low"] > 0
    assert (last["generation"], last["shape"], last["seed"]) == ("6", "colony", "1")
    assert Image.open(film).n_frames == 7


@pytest.mark.slow
def test_invade(capsys, tmp_path):
    land, out = tmp_path / "land.png", tmp_path / "maps.csv"
    Image.frombytes("L", (6, 2), bytes([255, 255, 128, 255, 0, 255] * 2)).save(land)
    flags = "invade", land, *QUICK, "--homeland", "0,0,1", "--alleles", 4, "--seed", 1
    found = run(capsys, *flags, "--out", out, "--plot", tmp_path / "film.gif")
    model = explorer.Model(m0=0.1, r0=0.02, N=1000)
    same = explorer.invade(model, land, homeland=(0, 0, 1), alleles=4, seed=1)
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    assert found["heterozygosity"] == same.heterozygosity and len(rows) == 10
    assert [row["capacity"] for row in rows[:3]] == ["1000", "1000", "502"]
    assert float(rows[3]["generation_high"]) == same.maps["generation_high"][0, 3]
    assert (rows[4]["column"], rows[4]["reached"], rows[4]["generation"]) == ("5", "0", "")
    assert Image.open(tmp_path / "film.gif").n_frames > 5
    assert main([*map(str, flags), "--out", str(land)]) == 2
    assert main(["invade", str(land)]) == 2 and "no homeland" in capsys.readouterr().err
