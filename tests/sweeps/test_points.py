import csv
import datetime
import io

import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import InputError, Model
from explorer.sweeps.points import points_of
from explorer.sweeps.running import EXAMPLES, read_points
from explorer.sweeps.table import MAX_ROWS, parse_table, table_of
from explorer.tables.writing import format_row

PLAIN = "site,A,b,B,N\nGenève,1.5,0.5,2,1000000\nSud,-0.25,1,0,10000\n"
EXPECTED = [
    (Model(A=1.5, b=0.5, B=2, N=10**6, r0=0.01), {"site": "Genève"}),
    (Model(A=-0.25, r0=0.01), {"site": "Sud"}),
]
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")
SAVED = {
    **{name: PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp1252")},
    "windows lines": PLAIN.replace("\n", "\r\n").encode(),
    "old mac lines": PLAIN.replace("\n", "\r").encode(),
    "tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "decimal commas": EUROPEAN.encode(),
    "grouped with points": EUROPEAN.replace("1000000", "1.000.000")
    .replace("10000", "10.000")
    .encode(),
    "grouped": PLAIN.replace("1000000", '"1,000,000"').replace("10000", '"10,000"').encode(),
    "exponents": PLAIN.replace("1000000", "1e6").replace("10000", "1.00E+04").encode(),
    "spaces": PLAIN.replace(",", " , ").replace("Sud", ' "Sud"').encode(),
    "blank rows": PLAIN.replace("\n", "\n,,,,\n\n").encode(),
    "title": ("A sweep, for a class\n\nsep=;\n" + EUROPEAN).encode(),
    "empty columns": PLAIN.replace("\n", ",,\n").encode(),
}


def read(data):
    return points_of(
        parse_table(data if isinstance(data, bytes) else data.encode()), Model(r0=0.01)
    )


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(form):
    assert [(point.model, point.labels) for point in read(SAVED[form])] == EXPECTED


def test_utf16_without_its_mark_needs_its_encoding():
    with pytest.raises(InputError, match="--encoding"):
        parse_table(PLAIN.encode("utf-16-be"))
    assert parse_table(PLAIN.encode("utf-16-be"), "utf-16-be") == parse_table(PLAIN.encode())


def test_a_frame_s_labels_are_those_that_its_library_writes():
    """Stored sweeps are known by them."""
    noon = datetime.datetime(2024, 5, 1, 12)
    columns = {"A": [1e-7, 2.0], "ok": [True, False], "n": [1, None], "name": ["a, b", None]}
    columns |= {"at": [noon, None], "day": [noon.date()] * 2, "hour": [noon.time()] * 2}
    columns |= {"utc": [noon.replace(tzinfo=datetime.UTC)] * 2, "large": [1e16, 0.1 + 0.2]}
    pandas = pd.DataFrame(columns).assign(
        midnight=pd.Timestamp("2024-05-01"), span=pd.Timedelta("1D")
    )
    polars = pl.DataFrame(columns)
    for frame, text in (pandas, pandas.to_csv(index=False)), (polars, polars.write_csv()):
        assert [cells for _, cells in table_of(frame).rows] == list(csv.reader(io.StringIO(text)))[
            1:
        ]


def test_a_single_column_with_decimal_commas():
    assert [point.model.A for point in read("A\n0,5\n1,25\n")] == [0.5, 1.25]


@pytest.mark.parametrize(
    "header", ["A,B,B", "a,b,b", "A,b,B2", "A,B,M0", "a,b,n", "A,B,B.1", "a,B,b,M0"]
)
def test_b_and_B_must_be_told_apart(header):
    with pytest.raises(InputError, match="b and B cannot be told apart"):
        read(f"{header}\n1,1,1\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Title\nA,N\n1,100\n\n2,lots\n", "Row 5, column N: N = 'lots'"),
        ("A,N\n1,\n", "Row 2, column N: N is blank"),
        ("A,m0\n9,0.5\n", "Row 2, columns A and m0"),
        ("A,N\n1,1,000,000\n", "Row 2 has 4 cells"),
        ('A,note\n1,"open\n2,x\n', "check its quotes"),
        ("A,m_0\n1,0.1\n", "looks like m0"),
        ("A,N,N\n1,10,10\n", "twice"),
        ("x,y\n1,2\n", "No header"),
        ("", "No header"),
        ("A,N\n", "no points"),
        ("PK\x03\x04", "workbook"),
        ("A\n" + "1\n" * (MAX_ROWS + 1), "limit of 10,000 rows"),
    ],
    ids=lambda value: value[:20],
)
def test_errors_name_the_place(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@given(st.binary(max_size=60) | st.text('AbBN,;\t"\n\r 1.e-', max_size=40).map(str.encode))
def test_any_bytes_give_points_or_a_clear_error(data):
    try:
        assert read(data)
    except InputError as error:
        assert "\n" not in str(error)


@given(st.text("=+-@\t\r\n,;\"' a1é", min_size=1))
def test_written_text_stays_text(text):
    ((cell, _),) = csv.reader(io.StringIO(format_row([text, "x"]), newline=""))
    assert cell in (text, f"'{text}")
    assert cell[0] not in "=+-@\t\r" or cell[1:].replace(",", "").isdigit()


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_valid(name):
    assert len(points_of(read_points(f"example:{name}"), Model())) >= 11


@pytest.mark.parametrize(
    ("index", "is_noted"),
    [(["wet", "dry"], True), ([0.5, 1.5], True), ([0, 1], False), ([7, 3], False)],
)
def test_an_unnamed_index_is_left_out_with_a_word_if_it_holds_anything(index, is_noted):
    frame = pd.DataFrame({"A": [1, 2]}, index=index)
    table = table_of(frame)
    assert [(x.model.A, x.labels) for x in points_of(table, Model())] == [(1, {}), (2, {})]
    assert ("rename_axis" in str(table.notes)) == is_noted
    assert points_of(table_of(frame.rename_axis("soil")), Model())[0].labels["soil"] == str(
        index[0]
    )
