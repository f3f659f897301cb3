"""Workbooks are read like text files, within the same limits."""

import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from explorer import InputError, measure, sweep
from explorer.sweeps.running import read_points
from tests.measurements.test_frames import LONG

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
    with pytest.raises(InputError, match=r"Sheet 'Notes' was read; --sheet.*'Data'"):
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


def test_a_stray_cell_in_the_far_corner_does_no_harm():
    data = edited(workbook(Data=[*EDGES, ["x"]]), b'"10"><c r="A10"', b'"9000"><c r="XFD9000"')
    found = measure(data)
    assert [(x.name, x.speed) for x in found.groups] == [("All", 1.5)]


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


def with_formulas(result, kind=b""):
    """As a library leaves them that cannot calculate."""
    data = workbook(Data=[EDGES[0], *([k, t, f"=1.5*{t}"] for k, t, _ in EDGES[1:])])
    for empty in b"<v />", b"<v></v>", b"<v/>":
        data = edited(data, empty, result)
    return edited(data, b"><f>", kind + b"><f>")


@pytest.mark.parametrize(
    "data",
    [
        with_formulas(b"<v>0</v>"),
        with_formulas(b"<v/>", b' t="str"'),
        edited(with_formulas(b"", b' t="str"'), b'fullCalcOnLoad="1"', b""),
    ],
    ids=["zeros", "empty texts", "nothing"],
)
def test_formulas_that_were_never_computed_are_refused(data):
    with pytest.raises(InputError, match="C2 has a formula"):
        measure(data)


def test_a_formula_that_a_spreadsheet_found_to_be_zero_is_read():
    assert speed(edited(with_formulas(b"<v>0</v>"), b'fullCalcOnLoad="1"', b"")) == 0


def test_an_empty_formatted_row_at_the_very_end():
    rows = [["replicate", *range(60)], *([k, *range(60)] for k in "ab")]
    last = b'<row r="1048576"><c r="A1048576" s="0"/></row></sheetData>'
    assert speed(edited(workbook(Data=rows), b"</sheetData>", last)) == 1


def test_strict_open_xml_is_named():
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    with pytest.raises(InputError, match="Strict Open XML"):
        measure(edited(workbook(Data=EDGES), usual, b"purl.oclc.org/ooxml/spreadsheetml/main"))


def changed(data, change):
    book, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    change(book.active)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("area", ["A1:E1", "A1:E2", "B1:E1", "C1:E1"])
@pytest.mark.parametrize("margin", [0, 1])
def test_a_merged_title(area, margin):
    rows = [["line", 0, 1, 2], ["a", 0, 2, 4], ["b", 0, 4, 8]]

    def entitle(sheet):
        sheet[area[:2]] = "Edges in May"
        sheet.merge_cells(area)

    for top in [[], []], [[]] * int(area[-1]):
        data = workbook(Data=[*top, *([None] * margin + row for row in rows)])
        assert speed(changed(data, entitle)) == 3


@pytest.mark.parametrize("values", [{}, {"values": "position"}])
@pytest.mark.parametrize("index", [["soil", "replicate"], ["time"], ["soil", "time"]])
def test_a_pivot_as_pandas_saves_it(index, values):
    file, columns = io.BytesIO(), [x for x in ("soil", "replicate", "time") if x not in index]
    LONG.pivot(index=index, columns=columns, **values).to_excel(file)
    found = {x.name: round(x.speed, 9) for x in measure(file.getvalue()).groups}
    assert found == {"wet": 1.5, "dry": 0.5}


def test_hidden_rows_are_read_and_mentioned():
    data = changed(workbook(Data=EDGES), lambda x: x.row_dimensions.group(6, 9, hidden=True))
    found = measure(data)
    assert found.groups[0].replicates == 2 and "row 6 and 3 more" in found.warnings[0]


def test_a_bad_cell_is_named_before_the_other_sheets():
    with pytest.raises(InputError, match=r"^Row 9, column 'position'.*--sheet"):
        measure(workbook(Data=[*EDGES[:-1], ["b", 3, "far"]], Other=EDGES))


def test_the_layout_records_which_of_several_sheets_was_read():
    assert measure(workbook(One=EDGES, Two=EDGES), sheet="2").layout.sheet == "Two"
    assert measure(workbook(One=EDGES)).layout.sheet is None


@pytest.mark.parametrize(
    ("sheet", "speeds"),
    [
        ("Dates", {"wet": 0.5, "dry": 1}),  # Under a merged title, with units and formulas.
        ("Hours", {"All": 2}),  # Formatted h:mm, and going on beyond a day.
        ("Wide", {"wet": 1.5, "dry": 4}),  # With merged treatments, and a row of averages.
        ("Records", {"All": 10}),
    ],
)
def test_a_workbook_that_libreoffice_calculated_and_saved(sheet, speeds):
    found = measure(Path(__file__).with_name("libreoffice.xlsx"), sheet=sheet)
    assert {x.name: x.speed for x in found.groups} == pytest.approx(speeds)


def test_an_error_in_a_formula_of_libreoffice_is_a_bad_cell():
    with pytest.raises(InputError, match=r"^Row 4, column 'edge'.*#DIV/0!"):
        measure(Path(__file__).with_name("libreoffice.xlsx"), sheet="Error")
