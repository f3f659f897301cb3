"""Results as dictionaries, as tables, on any stream and in any folder."""

import json
import math
import os
import subprocess
import sys

import pandas as pd
import pytest
import tskit

import explorer
from explorer import FormulaModel, InputError, Model
from explorer.cli import main
from tests.test_pickling import MAKERS

MODEL = Model(m0=0.1, r0=0.02, N=1000)
FLAGS = "--m0 0.1 --r0 0.02 --N 1000"
ALLEE = FormulaModel(growth="0.01 * (1 - rho) * (rho - 0.2)")
RESULTS = [name for name in MAKERS if name not in ("InputError", "Interrupted")]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, which is the user's home too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("command", "call"),
    [
        (f"theory {FLAGS}", lambda: explorer.predict(MODEL)),
        ("theory --growth 0.01*(1-rho)*(rho-0.2)", lambda: explorer.predict(
            FormulaModel(growth="0.01*(1-rho)*(rho-0.2)"))),
        (f"simulate {FLAGS} --seed 1", lambda: explorer.simulate(MODEL, seed=1)),
        (f"estimate {FLAGS} --seed 1 --replicates 4", lambda: explorer.estimate(
            MODEL, seed=1, replicates=4)),
        (f"genealogy {FLAGS} --seed 1 --trees 5", lambda: explorer.genealogy(
            MODEL, seed=1, trees=5)),
        ("measure example:edges", lambda: explorer.measure("example:edges")),
        ("classify --speed 3 --growth-rate 1 --diffusion 1", lambda: explorer.classify(
            speed=3, growth_rate=1, diffusion=1)),
        (f"sweep p.csv --out o.csv {FLAGS} --replicates 3", lambda: explorer.sweep(
            "p.csv", "o.csv", defaults=MODEL, replicates=3)),
    ],
    ids=lambda each: each.split()[0] if isinstance(each, str) else "",
)  # fmt: skip
def test_to_dict_is_what_the_command_prints(command, call, folder, capsys):
    (folder / "p.csv").write_text("A\n1\n")
    assert main([*command.split(), "--json"]) == 0
    untimed = {"seconds": None}
    assert json.loads(capsys.readouterr().out) | untimed == call().to_dict() | untimed


@pytest.mark.parametrize("name", RESULTS)
@pytest.mark.slow
def test_every_result_is_plain_json_and_a_table_of_plain_cells(name):
    made = MAKERS[name]()
    results = made if isinstance(made, list) else [made]
    for plain in (each.to_dict() for each in results):
        assert plain and json.loads(json.dumps(plain, allow_nan=False)) == plain
    frame = explorer.to_frame(made)
    assert len(frame) >= len(results) and frame.map(pd.api.types.is_scalar).all(axis=None)


def test_a_list_of_results_is_a_tidy_frame():
    models = [Model(A=4.5), ALLEE]
    frame = explorer.to_frame(map(explorer.predict, models))
    assert frame["nu"].tolist() == [pytest.approx(1.296, abs=1e-3), math.inf]
    assert frame["A"].tolist() == [4.5, 0] and frame["growth"][1] == ALLEE.growth
    assert frame["ne"].tolist() == [explorer.predict(model).ne for model in models]
    groups = explorer.to_frame(explorer.measure(b"speed,rep,0,1,2\nlow,1,0,1,2\nhigh,1,0,3,6\n"))
    assert groups["label_speed"].tolist() == ["low", "high"]
    assert groups["speed"].tolist() == pytest.approx([1, 3])
    with pytest.raises(InputError, match="int is not a result"):
        explorer.to_frame([1])


@pytest.mark.parametrize("model", [{"A": 1.5}, None, Model, "A=1.5"], ids=repr)
@pytest.mark.parametrize("verb", ["estimate", "simulate", "genealogy", "predict", "profile"])
def test_what_is_no_model_is_refused(verb, model):
    with pytest.raises(InputError, match=r"must be a Model.*Model\(A=1.5\)"):
        getattr(explorer, verb)(model)


def test_other_arguments_of_the_wrong_type_are_refused(folder):
    points = pd.DataFrame({"A": [1]})
    for call in (
        lambda: explorer.feedback_for(1.1, {"B": 1}),
        lambda: explorer.sweep(points, "out.csv", defaults={"N": 100}),
        lambda: explorer.sweep(points, 3),
        lambda: explorer.save_plot(MODEL, 3),
    ):
        with pytest.raises(InputError, match="must be a"):
            call()


def test_an_infinite_nu_is_printed_as_such(capsys):
    assert main(["theory", "--growth", str(ALLEE.growth)]) == 0
    assert "\nnu               infinite\n" in capsys.readouterr().out
    assert "infinite" in explorer.predict(ALLEE)._repr_html_()


def command(arguments, **options):
    return subprocess.Popen([sys.executable, "-m", "explorer", *arguments.split()], **options)


HABITAT = "--N", "1e6", "--spacing", "1", "--generation-time", "0.01"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_stream_gets_utf8_whatever_its_code_page(encoding, folder, monkeypatch):
    (folder / "t.csv").write_text("site,rep,0,1,2\nŁódź,1,0,1,2\nŁódź,2,0,2,4\n", encoding="utf-8")
    with (folder / "out.txt").open("w", encoding=encoding) as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        monkeypatch.setattr(sys, "stderr", stream)
        main(["estimate", "--A", "4.5", "--r0", "0.01", "--N", "1e8", "--replicates", "30"])
        main(
            [
                "classify",
                "--speed",
                "2.06",
                "--speed-error",
                "0.2",
                "--growth-rate",
                "1",
                "--diffusion",
                "1",
                *HABITAT,
            ]
        )
        main(["measure", "t.csv"])
        main(["theory", "--growth", "ρ +"])
    text = (folder / "out.txt").read_text("utf-8")
    ne = next(line for line in text.splitlines() if line.startswith("ne "))
    assert float(ne.split()[1]) == pytest.approx(2.54, rel=0.1) and "× 10⁸" in ne
    assert "takes ν to within" in text and "Łódź" in text and "'ρ +'" in text


@pytest.mark.slow
@pytest.mark.parametrize("errors_too", [False, True])
def test_a_closed_pipe_is_silent_and_loses_no_file(errors_too, folder):
    reader, writer = os.pipe()
    os.close(reader)
    flags = "--growth 0.02*(1-rho) --r0 0.01" if errors_too else "--r0 0.02"  # That gets a note.
    arguments = f"genealogy --m0 0.1 --N 300 {flags} --trees 3 --out x.trees"
    with command(arguments, stdout=writer, stderr=writer if errors_too else subprocess.PIPE) as run:
        os.close(writer)
        assert not run.communicate()[1] and run.returncode == 0
    assert tskit.load(folder / "x.trees").num_trees == 3


def test_one_output_that_fails_costs_no_other(folder, monkeypatch, capsys):
    def full_disk(path, *_):
        if path.suffix == ".csv":
            raise OSError(28, "No space left on device")
        path.touch()

    monkeypatch.setattr("explorer.support.files._replace", full_disk)
    assert main(f"simulate {FLAGS} --out a.csv --plot a.svg --json".split()) == 2
    printed = capsys.readouterr()
    assert json.loads(printed.out)["speed"] > 0 and "No space left" in printed.err
    assert (folder / "a.svg").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        "theory --out=~/made.csv",
        "theory --plot ~/made.svg",
        f"simulate {FLAGS} --out ~/made.csv",
        f"genealogy {FLAGS} --trees 1 --out ~/made.nwk",
        f"sweep ~/points.csv --out ~/made.csv {FLAGS} --replicates 3",
        "measure ~/edges.csv --plot ~/made.svg",
    ],
)
def test_a_tilde_in_a_flag_is_the_home_folder(arguments, folder):
    (folder / "points.csv").write_text("A\n1\n")
    (folder / "edges.csv").write_text("time,position\n0,0\n1,1\n2,2\n")
    assert main(arguments.split()) == 0 and list(folder.glob("made.*"))


def test_a_tilde_in_python_is_the_home_folder(folder, capsys):
    (folder / "points.csv").write_text("A\n1\n")
    explorer.sweep("~/points.csv", "~/made.csv", defaults=MODEL, replicates=3)
    explorer.genealogy(MODEL, trees=1).save("~/made.nwk")
    explorer.save_plot(MODEL, "~/made.svg", kind="laws")
    assert len(list(folder.glob("made.*"))) == 3
    assert main(["serve", "--lessons", "~/none"]) == 2
    assert str(folder / "none") in capsys.readouterr().err
