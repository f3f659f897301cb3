"""Workbooks are read like text files, within the same limits."""

import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from explorer import InputError, measure, sweep
from explorer.sweeps.running import read_points

EDGES = [["replicate", "time", "position"], *([k, t, 1.5 * t] for k in "ab" for t in range(4))]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def edited(data, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w", 8) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


def speed(data, **how):
    return measure(data, **how).groups[0].speed


def test_a_table_under_a_title_with_dates():
    rows = [[k, datetime.datetime(2024, 5, 1 + 3 * t), x] for k, t, x in EDGES[1:]]
    assert speed(workbook(Data=[["Run 3; by the window"], [], EDGES[0], *rows])) == 0.5


def test_the_sheet_is_chosen_or_else_named():
    data = workbook(
        Empty=[], First=EDGES, Second=[EDGES[0], *([k, t, 2 * x] for k, t, x in EDGES[1:])]
    )
    assert "'First' was read; --sheet" in measure(data).warnings[0] and speed(data) == 1.5
    assert speed(data, sheet="second") == speed(data, sheet="3") == 3
    with pytest.raises(InputError, match="no sheet 'Third'; it has 'Empty', 'First', 'Second'"):
        measure(data, sheet="Third")
    with pytest.raises(InputError, match=r"^The first sheet, 'Notes', holds no table.*'Data'"):
        measure(workbook(Notes=[["who", "what"], ["me", "mites"]], Data=EDGES))
    with pytest.raises(InputError, match=r"not an \.xlsx"):
        measure("example:edges", sheet="First")


def test_merged_labels_as_pandas_writes_them():
    file = io.BytesIO()
    pd.DataFrame(EDGES[1:], columns=EDGES[0]).set_index(EDGES[0][:2]).to_excel(file)
    assert measure(file.getvalue()).groups[0].replicates == 2


def test_a_formula_gives_its_saved_result_or_is_refused():
    data = workbook(Data=[*EDGES[:-1], ["b", 3, "=1.5*3"]])
    with pytest.raises(InputError, match="C9 has a formula"):
        measure(data)
    for empty in b"<v />", b"<v></v>", b"<v/>":
        data = edited(data, empty, b"<v>4.5</v>")
    assert measure(data).groups[0].courses["position"][1].value[-1] == 4.5


def test_the_limit_holds_once_unpacked(tmp_path):
    data = edited(workbook(Points=[["A"], [1]]), b"<sheetData>", b"<sheetData>" + b" " * 6_000_000)
    (tmp_path / "points.xlsx").write_bytes(data)
    assert len(data) < 20_000
    with pytest.raises(InputError, match=r"unpacked.*5 MB"):
        read_points(tmp_path / "points.xlsx")


def test_a_stray_cell_in_the_far_corner_is_refused_quickly():
    data = edited(workbook(Data=[*EDGES, ["x"]]), b'"10"><c r="A10"', b'"9000"><c r="XFD9000"')
    with pytest.raises(InputError, match="unpacked"):
        measure(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (workbook(Data=EDGES)[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0", r"old \.xls"),
        (workbook(A=[]), "empty"),
    ],
    ids=["cut short", "old", "empty"],
)
def test_what_cannot_be_read_says_why(data, cause):
    with pytest.raises(InputError, match=cause):
        measure(data)


def test_points_come_from_a_sheet(tmp_path):
    points = tmp_path / "points.xlsx"
    points.write_bytes(workbook(Notes=[["hello"]], Points=[["A", "r0", "N"], [1.5, 0.05, 100]]))
    (found,) = sweep(points, tmp_path / "out.csv", sheet="Points", replicates=3, seed=1, workers=1)
    assert (found.model.A, found.model.r0, found.model.N) == (1.5, 0.05, 100)
