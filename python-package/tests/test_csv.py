import numpy as np
import pytest
from landscape import POINTS, assert_same, fit

from spcrossfit import InputError, SpcrossfitWarning
from spcrossfit._tables import locate

CLEAN = "x,y,name\n1.5,2.25,forêt\n3000.125,-4,b\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(CLEAN.encode("utf-8-sig"), id="BOM"),
        pytest.param(CLEAN.encode("utf-16"), id="UTF-16"),
        pytest.param(CLEAN.encode("utf-16-be"), id="UTF-16 with no BOM"),
        pytest.param(CLEAN.encode("cp1252"), id="Windows-1252"),
        pytest.param(CLEAN.replace("\n", "\r\n").encode(), id="CRLF"),
        pytest.param(CLEAN.replace("\n", "\r").encode(), id="CR"),
        pytest.param(SEMICOLONS.encode(), id="decimal commas"),
        pytest.param(f"sep=;\n{SEMICOLONS}".replace("3000", "3.000").encode(), id="Excel"),
        pytest.param(CLEAN.replace("3000.125", '"3,000.125"').encode(), id="thousands"),
        pytest.param(CLEAN.replace(",", "\t").encode(), id="tabs"),
        pytest.param(CLEAN.replace(",", "  ").encode(), id="spaces"),
        pytest.param(CLEAN.replace("x,y", ' X , "Y"').encode(), id="capitals"),
        pytest.param(CLEAN.replace("\n", "\n\n,,\n").encode(), id="blank rows"),
        pytest.param(CLEAN.replace("\n", ",\n").encode(), id="trailing commas"),
        pytest.param(f"Trees by x and y, 1982\n\n{CLEAN}".encode(), id="title"),
        pytest.param(CLEAN.replace("-", "\u2212").encode(), id="typographic minus"),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    (tmp_path / "p.csv").write_bytes(content)
    places = locate(tmp_path / "p.csv", "the points")
    assert (list(places.x), list(places.y)) == ([1.5, 3000.125], [2.25, -4])
    assert places.columns.to_dict("list") == {"name": ["forêt", "b"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "It is empty"),
        ("1,2\n3,4\n", "header row that names the columns x and y"),
        ("x,y\n1,2\nTotal,2\n", 'Line 3 .* "Total" in the column x'),
        ("x,y\n1,5,2,5\n", "Line 2 .* 4 fields.*decimal commas"),
        ("x;y\n1,5;2\n2.5;3\n", "mixes decimal points"),
        ("x\ty\n1,500\t2,250\n", "decimals or thousands"),
        ('x,y,n\n1,2,"a\n3,4,b\n', "quote .* line 2"),
        ("x,y,x\n1,2,3\n", "2 columns are named x"),
        ("Longitude,Latitude\n9.1,48.2\n", "longitude and latitude.*to_crs"),
        ("PK\x03\x04", "Save the table as CSV"),
    ],
)
def test_unreadable_files_are_explained(tmp_path, content, message):
    (tmp_path / "p.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        locate(tmp_path / "p.csv", "the points")


def test_missing_coordinates_stay_missing(tmp_path):
    (tmp_path / "p.csv").write_text("x,y\n1,NA\n,2\n3\n")
    places = locate(tmp_path / "p.csv", "the points")
    np.testing.assert_array_equal([places.x, places.y], [[1, np.nan, 3], [np.nan, 2, np.nan]])


def test_a_spreadsheet_export_gives_the_same_fit(tmp_path, linear):
    path = tmp_path / "trees.csv"
    POINTS.rename(columns=str.upper).to_csv(path, sep=";", decimal=",", encoding="utf-16")
    assert_same(fit(points=path), linear, rtol=0)


def test_group_names_in_a_file_stay_text(tmp_path):
    POINTS.assign(plot=np.where(POINTS.index % 2, "007", "NA")).to_csv(tmp_path / "p.csv")
    assert list(fit(points=tmp_path / "p.csv", by="plot")) == ["007", "NA"]


def test_a_guessed_encoding_is_a_warning_where_it_shows(tmp_path):
    POINTS.assign(plot="forêt").to_csv(tmp_path / "p.csv", encoding="cp1252")
    with pytest.warns(SpcrossfitWarning, match="Windows-1252"):
        assert list(fit(points=tmp_path / "p.csv", by="plot")) == ["forêt"]
