"""A layout is a value: it is reported, changed, stored and handed back."""

import json
import pickle
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import InputError, Layout, infer, measure
from explorer.cli import main
from explorer.measurements.reading import Hints, contents_of
from tests.measurements.following import as_its_author, followed
from tests.measurements.test_counts import long
from tests.measurements.written import courses_in, courses_of, written

WIDE = b"soil,rep,0,1,2\nwet,1,0,1,2\nwet,2,0,3,6\ndry,1,0,4,8\ndry,2,0,6,12\n"
STORED = Path(__file__).parents[1] / "stored/layout-format-1.json"


def speeds(table, **options):
    return {x.name: round(x.speed, 9) for x in measure(table, **options).groups}


@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.integers(0, 2**32 - 1))
def test_a_known_table_comes_back_the_same_or_is_refused_with_the_flag_that_reads_it(seed):
    case = written(seed)
    truth = courses_in(case.truth)
    assert courses_of(measure(case.table, layout=case.layout, skip=0)) == truth, case.about
    found = measure(case.table, skip=0, **as_its_author(case.table, case.layout))
    assert courses_of(found) == truth, case.about
    handed_back = json.loads(json.dumps(found.to_dict()["layout"]))
    assert measure(case.table, layout=handed_back, skip=0).groups == found.groups


def test_one_correction_serves_a_folder(tmp_path, capsys):
    """The second file has a title, another separator, other letter case and one more time."""
    (tmp_path / "a.csv").write_bytes(WIDE)
    (tmp_path / "b.csv").write_text("May\n\nSOIL;Rep;0;1;2;3\nwet;1;0;0,5;1;1,5\ndry;1;0;1,5;3;4,5")
    assert main(["measure", str(tmp_path / "a.csv"), "--by", "--json"]) == 0
    printed = capsys.readouterr().out
    for text in printed, json.dumps(json.loads(printed)["layout"]):
        (tmp_path / "layout.json").write_text(text)
        flags = "--layout", str(tmp_path / "layout.json"), "--json"
        assert main(["measure", str(tmp_path / "b.csv"), *flags]) == 0
        (group,) = json.loads(capsys.readouterr().out)["groups"]
        assert (group["replicates"], group["speed"]) == (2, 1)


def test_a_file_s_layout_serves_a_frame_and_the_other_way_round():
    frame = pd.DataFrame([[1, 0, 0], [1, 1, 2], [1, 2, 4]], columns=["a", "b", "c"])
    text = frame.to_csv(index=False).encode()
    for first, second in (frame, text), (text, frame):
        layout = measure(first, time="b", position="c").layout
        assert list(speeds(second, layout=layout).values()) == [2]


def test_infer_takes_and_reports_a_layout():
    table = long().set_axis(["who", "when", "where", "what"], axis=1).to_csv(index=False).encode()
    roles = {"who": "population", "when": "time", "where": "patch", "what": "count"}
    found = infer(table, layout={"columns": roles}, window=":2", workers=1)
    assert found.groups[0].replicates == 3 and found.layout == Layout(columns=roles, window=":2")
    assert speeds(table, layout=found.to_dict(), window="1:") == {"All": 2}


def test_options_overrule_a_layout():
    layout = measure(WIDE).layout
    assert speeds(WIDE, layout=layout, by="rep") == {"1": 2.5, "2": 4.5}
    assert speeds(WIDE, layout=layout, by=[]) == {"All": 3.5}
    with pytest.raises(InputError, match="outside 0 to 1"):
        measure(WIDE, layout=layout, quantity="heterozygosity")


def test_applying_one_guesses_nothing():
    table = b"time,position,rep\n0,0,1\n1,1,1\n0,0,total\n1,1,total\n"
    layout = Layout(columns={"time": "position", "position": "time", "rep": "treatment"})
    found = measure(table, layout=layout)
    assert [x.name for x in found.groups] == ["1", "total"] and not found.warnings
    assert "time in 'position'" in found.read_as


def test_it_says_what_is_missing_and_which_mark_is_decimal():
    table = b"rep;time;position\n1;0;1,000\n1;1;2,000\n1;2;-999\n1;3;lost\n"
    roles = {"rep": "population", "time": "time", "position": "position"}
    layout = Layout(columns=roles, missing=["-999", "LOST"])
    assert speeds(table, layout=replace(layout, decimal=",")) == {"All": 1}
    assert speeds(table, layout=replace(layout, decimal=".")) == {"All": 1000}


def test_it_cannot_be_changed_and_can_be_a_key():
    layout = measure(WIDE).layout
    with pytest.raises(TypeError, match="replace"):
        layout.columns["soil"] = "left out"
    assert {layout: 1}[pickle.loads(pickle.dumps(layout))] == 1


def test_the_stored_format_opens(tmp_path):
    """The file was written by version 0.5, so never edit it."""
    frame = long(patches=14).assign(kind="moth").rename(columns={"patch": "vial"})
    found = measure(frame.to_csv(index=False).encode(), layout=STORED)
    assert found.groups[0].speed == pytest.approx(1.5) and "at least 5" in found.read_as
    assert (found.layout.window, found.layout.length) == ((2, None), 14)
    found.layout.save(tmp_path / "again.json")
    assert (
        json.loads((tmp_path / "again.json").read_text()).items()
        >= json.loads(STORED.read_text()).items()
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 2}, "format 2: update"),
        ({"colour": 1}, "no 'colour'; it may have columns"),
        ({"columns": {"soil": "dirt"}}, "role of 'soil' = 'dirt' is not one of population"),
        ({"columns": ["soil"]}, "not a dictionary"),
        ({"columns": {"site": "treatment"}}, "'site' is not in the table"),
        ({"columns": {"soil": "treatment"}}, "heading 'rep' is among the times"),
        ({"columns": {"soil": "time", "rep": "time"}}, "each the time"),
        ({"others": None}, "gives column '0' no role"),
        ({"others": "left out"}, "no column holds values"),
        ({"others": "count"}, "no column is the time"),
        ({"header_lines": 9}, "outside 1 to 5"),
        ({"missing": "NA"}, "not a list"),
        ({"edge": "150%"}, "outside 1 to 99"),
        ({"window": [3, 1]}, "a first and a later time"),
        ({"window": [7, 9]}, "times run from 0 to 2"),
        ({"average_repeats": "no"}, "neither true nor false"),
        ({"only": {"soil": ["mud"]}}, "no values"),
    ],
)
def test_a_layout_that_does_not_fit_says_why(change, cause):
    with pytest.raises(InputError, match=cause):
        measure(WIDE, layout=measure(WIDE).layout.to_dict() | change)


@pytest.mark.parametrize(("text", "cause"), [("{", "not JSON"), ("[]", "JSON object")])
def test_a_file_that_is_no_layout(text, cause, tmp_path):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        measure(WIDE, layout=tmp_path / "a.json")


def test_two_columns_of_times_are_settled_by_a_flag():
    rows = [(k, t, 24 * t, k * t) for k in (1, 2) for t in range(4)]
    frame = pd.DataFrame(rows, columns=["rep", "day", "hour", "edge"])
    assert followed(frame, "--time day").groups[0].speed == pytest.approx(1.5)
    assert followed(frame, "--time hour").groups[0].speed == pytest.approx(1.5 / 24)


def test_a_heading_in_a_suggestion_stays_text_in_a_shell():
    table = b"it's $(x),b,0,1\nx,u,0,1\nx,v,0,1\ny,u,0,1\ny,v,0,1\n"
    found = followed(table, shlex.join(["--replicate", "it's $(x)"]))
    assert [group.name for group in found.groups] == ["u", "v"]


def test_only_the_layout_of_a_large_result_is_parsed(tmp_path):
    result, path = measure(WIDE, by=[]).to_dict(), tmp_path / "a.json"
    path.write_text(json.dumps({"groups": [[]] * 10**6, "layout": result["layout"]}))
    assert speeds(WIDE, layout=path) == {"All": 3.5}
    huge = {"columns": {}, "missing": ["a"] * 10**6}
    for each in huge, {"layout": huge}:
        path.write_text(json.dumps(each))
        with pytest.raises(InputError, match="limit of 2 MB"):
            measure(WIDE, layout=path)


def test_rows_and_columns_are_left_out_by_name():
    assert speeds(WIDE, leave_out="dry") == {"wet": 2}
    assert measure(WIDE, leave_out=["2", "dry"]).layout.leave_out == {"soil": ("dry",)}
    assert speeds(WIDE.replace(b",12", b",-999"), missing="-999", skip=0) == {"wet": 2, "dry": 5}
    with pytest.raises(InputError, match="no column or row 'mud'"):
        measure(WIDE, leave_out="mud")


def test_a_frame_s_numbers_are_not_written_out(monkeypatch):
    monkeypatch.setattr(pd.DataFrame, "to_csv", lambda *_, **__: pytest.fail("It was written."))
    values = np.random.default_rng(1).random(5).cumsum()
    found = contents_of(pd.DataFrame({"time": range(5), "position": values}), Hints())
    assert found.groups[()]["position"][0].value.tolist() == values.tolist()
