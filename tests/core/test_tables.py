import numpy as np
import pytest
from pytest import approx

from frag_os.core.errors import InputError
from frag_os.files.columns import read_columns
from frag_os.files.tables import read_table

CLEAN = "im,edp\n0.25,1250.5\n0.5,-0.003\n1.5,12000\n"
VALUES = np.array([[0.25, 1250.5], [0.5, -0.003], [1.5, 12000]])
COMMAS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    "semicolons": CLEAN.replace(",", ";").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "spaces": CLEAN.replace(",", "   ").encode(),
    "decimal commas": COMMAS.encode(),
    "decimal commas and tabs": COMMAS.replace(";", "\t").encode(),
    "quoted decimal commas": b'im,edp\n"0,25","1250,5"\n"0,5","-0,003"\n"1,5",12000\n',
    "thousands points": COMMAS.replace("1250", "1.250").replace("12000", "12.000").encode(),
    "thousands spaces": COMMAS.replace("1250", "1\xa0250").encode("cp1252"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"').replace("12000", '"12,000"').encode(),
    "BOM and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "titles": ("Scuola n° 3, città\nExported,2020\n\n" + CLEAN).encode("cp1252"),
    "empty rows": (CLEAN.replace("\n0.5", "\n,\n \n0.5") + ",,\n").encode(),
    "capitals": CLEAN.replace("im,edp", "IM , EDP ").encode(),
    "declared separator": ("sep=;\n" + COMMAS).encode(),
    "full-width digits": CLEAN.replace("0.25", "０．２５").encode(),
    "typographic minus": CLEAN.replace("-", "\u2212").encode(),
    "Fortran exponents": CLEAN.replace("-0.003", "-3.0D-03").encode(),
    "a column of notes": b"im,edp,note\n0.25,1250.5,first run\n0.5,-0.003,\n1.5,12000,\n",
    "commented header": ("# " + CLEAN).encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_saved_in_any_way_gives_the_same_numbers(tmp_path, name):
    (path := tmp_path / "a.csv").write_bytes(SAVED[name])
    table, columns = read_table(path), read_columns(path, ["im", "edp"])
    assert table.matrix() == approx(VALUES)
    assert [heading.lower() for heading in table.headings] == ["im", "edp"]
    assert np.c_[columns.numbers("im"), columns.numbers("edp")] == approx(VALUES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("im;edp\n1;1,250\n2;800\n", "line 2.*decimal mark"),
        ("im;edp\n1;1.250\n2;800\n", "line 2.*decimal mark"),
        ("im;edp\n0.5;0,25\n0.6;3\n", "line 2.*decimal mark"),
        ("im,edp\n#DIV/0!,1\n0.5,2\n0.6,3\n", "line 2"),
        ("im,edp\n0.4,1\n#N/A,2\n0.6,3\n", "line 3"),
        ("im,edp\nn/a,1\n0.5,2\n0.6,3\n", "line 2"),
        ("im,edp\n,1\n0.5,2\n0.6,3\n", "line 2"),
        ("im,edp\nabout 0.4,1\n0.5,2\n0.6,3\n", "line 2"),
        ("im,edp\n0.4,(1)\n0.5,2\n0.6,3\n", "line 2"),
        ("im,edp\n0.4,1\n0.5,1e999\n", "line 3.*not finite"),
        ("name,im,edp\na,0.4,1\nb,0.5,2\nTotal,0.9,3\n", "line 4"),
        ("im,edp\n", "no (table|rows)"),
    ],
)
def test_what_is_damaged_or_ambiguous_is_refused(tmp_path, text, message):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_table(path).matrix(text=True)
    with pytest.raises(InputError, match=message):
        columns = read_columns(path, ["im", "edp"])
        columns.numbers("im"), columns.numbers("edp")


@pytest.mark.parametrize("header", ["Record,IM [g],EDP (%)", "Record,IM,EDP\n,g,%", 'Record,"IM\n(g)",EDP (%)'])
def test_named_columns_keep_their_text_and_units(tmp_path, header):
    (path := tmp_path / "a.csv").write_text(header + '\n"Kobe, 090",0.1,2\nRSN 7,0.2,3\n')
    columns, table = read_columns(path, ["record", "im"]), read_table(path)
    assert (columns.texts("record"), columns.units) == (["Kobe, 090", "RSN 7"], {"im": "g", "edp": "%"})
    with pytest.raises(InputError, match="line 1: no column is named grade"):
        read_columns(path, ["im", "grade"])
    assert table.column(2) == approx([2, 3])


def test_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [["A title"], [], [None, "im", "edp"], *([None, *row] for row in VALUES.tolist())]:
        book.active.append(row)
    book.create_sheet("notes").append(["Made last week"])
    book.save(path := tmp_path / "a.xlsx")
    assert read_columns(path, ["im", "edp"]).numbers("edp") == approx(VALUES[:, 1])
    assert (read_table(path).column(1), read_table(path).lines) == (approx(VALUES[:, 0]), [4, 5, 6])
    book.copy_worksheet(book.active)
    book.save(path)
    with pytest.raises(InputError, match="all hold tables"):
        read_table(path)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="cannot be read as an xlsx"):
        read_table(path)


def test_units_beside_the_numbers_are_named_as_the_cause(tmp_path):
    (tmp_path / "a.csv").write_text("PGA,rate\n0.1 g,0.01\n0.2 g,0.002\n")
    with pytest.raises(InputError, match=r"line 2: .* Write units in the headings alone"):
        read_table(tmp_path / "a.csv")
