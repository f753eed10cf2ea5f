"""Files of many shapes must give the clean file's numbers, or an error that names the cause."""

import datetime

import numpy as np
import openpyxl
import pytest

import laplace_lib as ll
from laplace_lib.reading import source, text

VALUES = [1.5, -2.25, 1234.5, 0.04, 7.0, 12.125]
POINT = ["1.5", "-2.25", "1234.5", "0.04", "7", "12.125"]
COMMA = [cell.replace(".", ",") for cell in POINT]
DAYS = [f"2024-01-{day:02}" for day in range(1, 7)]
NAMES = ["ann", "bob", "cy", "di", "ed", "flo"]


def rows(*columns, sep=","):
    return "".join(sep.join(map(str, cells)) + "\n" for cells in zip(*columns))


@pytest.fixture
def read(tmp_path):
    def reader(content, *args, encoding="utf-8", **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return ll.read_sample(path, *args, **options)

    return reader


SHAPES = {
    "bare": (rows(POINT), None),
    "bare, header": ("x\n" + rows(POINT), None),
    "bare, title and unit": ("Rain in May\nrain\n(mm)\n" + rows(POINT), "Rain"),
    "bare, header with a comma": ('"rain, mm"\n' + rows(POINT), None),
    "bare, decimal commas": (rows(COMMA), None),
    "bare, decimal commas, header": ("x\n" + rows(COMMA), None),
    "bare, quoted decimal commas": (rows([f'"{cell}"' for cell in COMMA]), None),
    "bare, thousands": ("x\n" + rows(POINT).replace("1234", "1,234"), None),
    "bare, spaced thousands": ("daily return\n" + rows(COMMA).replace("1234", "1 234"), None),
    "bare, numeric header": ("2020\n" + rows(POINT), 2020),
    "bare, trailing commas": (rows(POINT, [""] * 6), None),
    "bare, note below": ("x\n" + rows(POINT) + "\nSource: survey of 2020, wave 2\n", None),
    "one line": (", ".join(POINT), None),
    "one line, spaces": ("values\n" + " ".join(POINT), None),
    "no header": (rows(NAMES, POINT), None),
    "no header, by position": (rows(range(1, 7), POINT), 2),
    "no header, dates": (rows(DAYS, POINT), None),
    "old Mac line ends": (("d,x\n" + rows(DAYS, POINT)).replace("\n", "\r"), None),
    "Windows line ends": (("d,x\n" + rows(DAYS, POINT)).replace("\n", "\r\n"), "X"),
    "tabs": ("d\tx\n" + rows(DAYS, COMMA, sep="\t"), None),
    "spaces": ("d   x\n" + rows(DAYS, POINT, sep="   "), None),
    "semicolons": ("name;x, in mm\n" + rows(NAMES, COMMA, sep=";").replace("1234", "1.234"), None),
    "declared separator": ("sep=;\nname;x\n" + rows(NAMES, COMMA, sep=";"), None),
    "quoted thousands": ("name,x\n" + rows(NAMES, POINT).replace("1234.5", '"1,234.5"'), None),
    "Unicode minus": ("x\n" + rows(POINT).replace("-", "−"), None),
    "percent": ("x\n" + rows([cell + " %" for cell in POINT]), None),
    "year column": ("year,x\n" + rows(range(2000, 2006), POINT), None),
    "pandas index": (",x\n" + rows(range(6), POINT), None),
    "pandas unnamed series": (",0\n" + rows(range(6), POINT), None),
    "years as names": ("Growth\n\ncountry,2019,2020,\n" + rows(NAMES, range(6), POINT, [""] * 6), 2020),
    "padded titles": ("Report 2024,,\n,,\nname,x,y\n,mm,kg\n" + rows(NAMES, POINT, range(6)), "x"),
    "numbers in titles": ("Lat:;-15,8\nAlt:;1160\nday;x;y\n" + rows(DAYS, COMMA, range(6), sep=";"), "x"),
    "empty rows": ("d,x\n\n" + rows(DAYS, POINT).replace("\n", "\n,\n\n", 2), None),
    "total below": ("name,x\n" + rows(NAMES, POINT) + "Total,1252.915\n", None),
    "notes below": ("d,x\n" + rows(DAYS, POINT) + "\nSource: us, and them, too\nUpdated,2024\n", None),
    "line break in a cell": ("name,x\n" + rows(NAMES, POINT).replace("bob", '"b\nob"'), None),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_clean_values(read, shape):
    assert read(*SHAPES[shape]).tolist() == VALUES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    sample = read("größe (°C);y\n" + rows(COMMA, range(6), sep=";"), "GRÖSSE (°c)", encoding=encoding)
    assert (sample.tolist(), sample.name) == (VALUES, "größe (°C)")


@pytest.mark.parametrize("token", ["", ".", "NA", "N/A", "ND", "#N/A"])
@pytest.mark.parametrize("place", [0, 3, 6])
@pytest.mark.parametrize("labels", [[*DAYS, "2024-01-07"], [*NAMES, "gus"]])
def test_missing_values_are_counted(read, token, place, labels):
    sample = read("d,x\n" + rows(labels, [*POINT[:place], token, *POINT[place:]]))
    assert (sample.tolist(), sample.attrs["missing"]) == (VALUES, 1)


ERRORS = {
    "stray text": ("x\n1.5\n2.5\noops\n3.5\n4\n", "Line 4 holds 'oops'"),
    "stray text, no header": ("1.5\noops\n2.5\n3.5\n4\n", "Line 2 holds 'oops'"),
    "stray text, last row": ("d,x\n" + rows(DAYS, [*POINT[:5], "oops"]), "Line 7 holds 'oops'"),
    "stray text, last named row": ("d,x\n" + rows(NAMES, [*POINT[:5], "oops"]), "Line 7 holds 'oops'"),
    "stray text, first row": ("d,x\n" + rows(DAYS, ["oops", *POINT[1:]]), "Line 2 holds 'oops'"),
    "censored first value": ("x\n<0.5\n" + rows(POINT), "Line 2 holds '<0.5'"),
    "hedged first value": ("x\nabout 1.5\n" + rows(POINT), "Line 2 holds 'about 1.5'"),
    "mistyped last value": ("x\n" + rows(POINT) + "1.2.3\n", "Line 8 holds '1.2.3'"),
    "repeated header": (
        "d,x\n" + rows(DAYS, POINT) + "d,x\n" + rows(DAYS, POINT),
        "second table starts at line 8",
    ),
    "NaN": ("x\n1.5\nNaN\n2.5\n3\n", "Line 3 .* NaN or infinite"),
    "infinity": ("x\n1.5\n2.5\n3\n-inf\n", "Line 5 .* NaN or infinite"),
    "overflow": ("x\n1.5\n1e999\n3\n", "Line 3 .* infinite"),
    "thousand or not": ('x\n"1,234"\n"2,345"\n"987"\n', "ambiguous.*decimal="),
    "thousand or not, semicolons": ("a;x\nb;1.234\nc;2.345\nd;987\n", "ambiguous.*decimal="),
    "one column or two": ("1,5\n2,7\n3,1\n", "ambiguous.*column=1"),
    "name or value": ("2020\n" + rows(POINT[:4]), "ambiguous.*column=2020"),
    "mixed marks": ("a;x\nb;1.5\nc;2,5\nd;3\n", "mixes decimal points and commas"),
    "mixed percent": ("x\n5%\n0.07\n6%\n", "percent sign"),
    "several columns": ("a,b,c\n" + rows(POINT, POINT, POINT), "choose one with column: 'a', 'b', 'c'"),
    "extra field": ("name,x\n" + rows(NAMES, POINT).replace("1234", "1,234"), "Line 4 has 3 fields"),
    "unquoted decimal commas": ("name,x\n" + rows(NAMES, COMMA), "Line 2 has 3 fields"),
    "open quote": ("name,x\n" + rows(NAMES, POINT).replace("bob", '"bob'), "Line 3 .* quotation mark"),
    "empty": ("\n\n", "is empty"),
    "no numbers": ("a,b\nc,d\n", "No numbers"),
    "binary": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
    "broken workbook": (b"PK\x03\x04 and no more", "damaged"),
}


@pytest.mark.parametrize("case", ERRORS)
def test_errors_name_the_cause(read, case):
    content, message = ERRORS[case]
    with pytest.raises(ValueError, match=message):
        read(content)


def test_decimal_settles_what_the_file_leaves_open(read):
    content = ERRORS["thousand or not"][0]
    assert read(content, decimal=".").tolist() == [1234, 2345, 987]
    assert read(content, decimal=",").tolist() == [1.234, 2.345, 987]
    assert read("a;b\n1,5;1.234\n2,5;987\n", "b").tolist() == [1234, 987]


def test_column_errors_list_the_choices(read):
    with pytest.raises(ValueError, match="no column 'z'; choose from 'd', 'x'"):
        read("d,x\n" + rows(DAYS, POINT), "z")
    with pytest.raises(ValueError, match="2 columns are named"):
        read("x,x\n" + rows(POINT, POINT), "x")


def test_skipped_rows_are_reported(read):
    notes = " ".join(read(*SHAPES["total below"]).attrs["notes"])
    assert "line 8, 'Total 1252.915'" in notes


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%Y%m%d", '"%b %d, %Y"']
)
@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [2, 0, 4, 1, 3]])
def test_differences_run_in_time_order(read, form, order):
    days = [datetime.date(2023, 12, 2) + datetime.timedelta(17 * step) for step in order]
    content = "date,x\n" + rows([day.strftime(form) for day in days], [2.0**step for step in order])
    assert read(content, transform="diff").tolist() == [1, 2, 4, 8]
    assert read(content, transform="log_diff").to_numpy() == pytest.approx(np.log(2))


@pytest.mark.parametrize(
    "content, transform, message",
    [
        ("date,x\n01/02/2024,1\n03/01/2024,2\n02/03/2024,4\n", "diff", "ambiguous"),
        ("date,x\n2024-01-02,1\n2024-01-01,2\n2024-01-02,4\n", "diff", "same date"),
        ("date,x\n2024-01-02,1\n2024-13-45,2\n2024-01-03,4\n", "diff", "Line 3 has the date"),
        ("x\n1\n0\n2\n", "log", "line 3 holds 0"),
        ("x\n1\n2\n", "sqrt", "Unknown transform"),
    ],
)
def test_transform_errors(read, content, transform, message):
    with pytest.raises(ValueError, match=message):
        read(content, transform=transform)


def test_groups_are_transformed_apart_and_none_is_lost(tmp_path):
    path = tmp_path / "groups.csv"
    path.write_text("g,x\na,1\nb,10\na,3\n,5\nb,30\n,9\n")
    sample = ll.read_sample(path, transform="diff", by="G")
    assert sample.to_dict() == {("a", 0): 2, ("b", 0): 20, ("(missing)", 0): 4}


def test_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["About this file"])
    sheet = book.create_sheet("Data")
    for row in [["Title"], [], ["date", 2020], *zip(map(datetime.date.fromisoformat, DAYS), VALUES)]:
        sheet.append(row)
    book.save(path)
    assert ll.read_sample(path).tolist() == ll.read_sample(path, 2020, sheet="data").tolist() == VALUES
    other = book.create_sheet("2021")
    for value in ("x", 1.234, 2.345, 3.456):
        other.append([value])
    book.save(path)
    assert ll.read_sample(path, sheet=2021).tolist() == [1.234, 2.345, 3.456]
    with pytest.raises(ValueError, match="Several sheets.*'Data', '2021'"):
        ll.read_sample(path)
    other["A3"] = "=A2*2"
    book.save(path)
    with pytest.raises(ValueError, match=r"Line 3 holds '=A2\*2'"):
        ll.read_sample(path, sheet=2021)


def test_a_long_file_loses_nothing_beyond_its_head(read):
    values = np.random.default_rng(0).laplace(size=2500)
    assert read("x\n" + rows(values) + "\nSource: none\n").tolist() == values.tolist()
    cells = [*values[:1399], "oops", *values[1400:]]
    for shift in range(7):
        with pytest.raises(ValueError, match=f"Line {1401 + shift} holds 'oops'"):
            read("x\n" + "1\n" * shift + rows(cells))


def test_limits(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_VALUES", 10)
    with pytest.raises(ValueError, match="too many lines"):
        read("1\n" * 2000)
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 10)
    with pytest.raises(ValueError, match="the limit is"):
        read("1\n" * 20)


@pytest.mark.parametrize(
    "name, column, count, missing, median",
    [
        ("fred_usd_per_eur.csv", None, 3925, 145, 1.2757),
        ("worldbank_gdp_growth.csv", 2015, 232, 32, 3.013659),
        ("inmet_brasilia_january.CSV", "TEMPERATURA DO AR - BULBO SECO, HORARIA (°C)", 744, 0, 21.0),
    ],
)
def test_real_downloads(reference, name, column, count, missing, median):
    sample = ll.read_sample(reference("inputs") / name, column)
    assert (len(sample), sample.attrs["missing"]) == (count, missing)
    assert sample.median() == pytest.approx(median, abs=1e-6)
