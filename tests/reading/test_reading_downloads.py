"""Made-up files in the layouts of statistical offices, climate archives and finance sites."""

import gzip
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import laplace_lib as ll
from laplace_lib.notebook import samples
from laplace_lib.reading import source, text
from laplace_lib.reading.groups import read_groups

FOLDER = Path(__file__).parent / "downloads"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))
LEFT_TO_THE_USER = (  # an error or a note says what to do
    "stata_file.dta",
    "label_before_names.dat",
    "rownames_empty_last.csv",
    "running_seasons.txt",
    "settings_above.csv",
    "station_line.dat",
    "volume_suffix.csv",
)
X = [1.5, 2.25, 4.5, 3.75, 7.5, 6.25]
DAYS = [f"2024-01-{day:02}" for day in range(1, 7)]


def fill(row, *columns, values=X):
    """A line for each value. In `row`, {x} is the value, {c} the same with a comma, {d} a day, {y} a year."""
    return "".join(
        row.format(*extra, x=x, c=str(x).replace(".", ","), d=f"2024-01-{i:02}", y=2000 + i, i=i) + "\n"
        for i, (x, *extra) in enumerate(zip(values, *columns), 1)
    )


@pytest.mark.filterwarnings("ignore:.*missing value")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_kind_is_read_or_named(case):
    if "gives" in case and (case["file"] not in LEFT_TO_THE_USER or "skip" in case["arguments"]):
        x = ll.read_sample(FOLDER / case["file"], **case["arguments"])
        found = {"n": len(x), "first": x.iloc[0], "last": x.iloc[-1], "sum": x.sum()}
        assert found == pytest.approx(case["gives"])
        return
    try:
        said = " ".join(ll.read_sample(FOLDER / case["file"], **case["arguments"]).attrs["notes"])
    except ValueError as error:
        said = str(error)
    assert re.search(case["pattern"], said)


@pytest.mark.parametrize(
    "file, options, count, first",
    [
        ("second_block.csv", {"column": "Alpha", "header": 3}, 14, 2.74),
        ("second_block.csv", {"column": "Alpha", "header": "20"}, 2, 11.2),
        ("sentinel.csv", {"column": "Toys", "missing": -99.99}, 16, -2.85),
        ("thousands.tsv", {"decimal": ","}, 14, 837),
        ("two_level_header.csv", {"column": "Close BBB"}, 14, 301.49),
        ("two_level_header.csv", {"column": 3}, 14, 301.49),
        ("panel.csv", {"transform": "diff", "by": "ticker"}, 18, 17.73 - 20.1),
        ("encoding.csv", {"column": "終値", "encoding": "shift_jis"}, 14, 2000.56),
    ],
)
def test_the_argument_that_a_refusal_names_settles_it(file, options, count, first):
    x = ll.read_sample(FOLDER / file, **options)
    assert (len(x), x.iloc[0]) == (count, pytest.approx(first))


LETTERS = ["AT", "BE", "CZ", "DE", "EE", "FI"]
GISS = "Year   Jan  Feb    J-D\n"
LAYOUTS = {  # each holds X
    "Eurostat TSV": (
        "freq,unit,geo\\TIME_PERIOD\t2019 \t2020 \nA,PC,AL\t: \t: c\n"
        + fill("A,PC,{0}\t{i}.1 e\t{x} {1}", LETTERS, ["", "p", "bep", "", "u", ""]),
        2020,
    ),
    "Eurostat sheet": (
        "Data extracted on 01/02/2024,,,,\nTime frequency,,Annual,,\nUnit of measure,,Percentage,,\n\n"
        "TIME,2019,,2020,\nGEO (Labels),,,,\n" + fill("{0},{i}.1,,{x},p", LETTERS) + "\nSpecial value,,,,\n"
        ":,not available,,,\n",
        2020,
    ),
    "years below units": ("Unit,tonnes,tonnes\nArea,2019,2020*\n" + fill("{0},{i},{x}", LETTERS), "2020*"),
    "Destatis": (
        "Tabelle: 12345-0001\nPreise: Land, Jahre;;\n;Index;Rate\n;2020=100;in (%)\n2000;90,1;.\n"
        + fill("{y};9{i},1;{c}") + "__________\n© Amt, 2024\nStand: 01.02.2024 / 10:00:00\n",
        "Rate",
    ),
    "ONS": (
        '"Title","Rate, all items"\n"CDID","ABCD"\n"PreUnit",""\n"Unit","%"\n"Release date","17-01-2024"\n'
        '"Important notes",\n' + fill('"2023 {0}","{x}"', ["JAN", "FEB", "MAR", "APR", "MAY", "JUN"]),
        None,
    ),
    "GISS table": (
        "      GLOBAL Index in 0.01 degrees   base period: 1951-1980\n\n   sources: stations 1880-2023\n\n"
        + GISS + fill("{y}   -1{i}  {x}   1{i}", values=X[:3]) + "\n" + GISS
        + fill("201{i}   -1{i}  {x}   ****", values=X[3:]) + GISS + "\nDivide by 100 to get degrees.\n",
        "Feb",
    ),
    "NOAA comments": (
        '# Made up, "for tests\n# lat 19.5, lon -155.6, 3397 m\n#\nyear,month,decimal date,average\n'
        + fill("2020,{i},2020.{i}1,{x}"),
        "average",
    ),
    "buoy": ("#YY  MM DD WSPD\n#yr  mo dy m/s\n" + fill("2024 01 0{i} {x}"), "WSPD"),
    "percent comments": (
        "% Estimated 1951-1980 mean: 14.1 +/- 0.02\n%\n% Year Month Anomaly\n\n" + fill("  1850  {i}  {x}"),
        "Anomaly",
    ),
    "comments within": ("d,x\n" + fill("{d},{x}").replace("5\n", "5\n# moved, 2 m, up\n#2024,9\n", 1), None),
    "comments in a list": ("# seed 1, run 2\n# n = 6\n" + fill("{x}") + "# end\n", None),
    "numpy's header": ("# t,x\n" + fill("{i}.5,{x}"), "x"),
    "tags": ("order,x\n" + fill("#100{i},{x}"), None),
    "a column named #": ("#,x\n" + fill("{i},{x}"), None),
    "Met Office": (
        "Hilltop\nLocation: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl\n"
        "Estimated data is marked with a * after the value.\n   yyyy  mm   tmax    rain\n"
        "              degC      mm\n   1999  12    8.4     ---\n"
        + fill("   2000   {i}    8.{i}*   {x}*{0}", [""] * 5 + ["  Provisional"]),
        "rain",
    ),
    "USGS daily": (
        "# ---- WARNING ----\n#  TS  parameter 00060\nagency_cd\tsite_no\tdatetime\t1_00060\t1_00060_cd\n"
        "5s\t15s\t20d\t14n\t10s\n" + fill("XXXX\t0123\t{d}\t{x}\tA"),
        "1_00060",
    ),
    "a note between spaces": ("area x\n" + fill("{0} {x}", LETTERS) + "Note: 2020 is provisional\n", "x"),
    "underlined names": ("year  flow\n----  ----\n" + fill("{y}  {x}"), "flow"),
    "long title": ("Mean flow at station 12 in 2020\nyear stage flow\n" + fill("{y} 0.{i} {x}"), "flow"),
    "title as wide": ("Flow by year\nyear stage flow\nyr m m3/s\n" + fill("{y} 0.{i} {x}"), "flow"),
    "title, no names": ("Annual flow\n" + fill("{y} 0.{i} {x}"), 3),
    "R, named rows": ('"x" "y"\n' + fill('"{0} land" {x} {i}', LETTERS), "x"),
    "R, unquoted": ("x\ty\n" + fill("{i}\t{x}\t9{i}"), "x"),
    "R, commas": ('"x","y"\n' + fill('"{i}0",{x},0.{i}'), "x"),
    "R, dates": ('"x" "y"\n' + fill('"{d}" {x} 0.{i}'), "x"),
    "R, one column": ("x\n" + fill("{i} {x}"), None),
    "station rows": ("station,A,B\nlat,51.2,48.1\nheight,12,300\n" + fill("{d},0.{i},{x}"), "B"),
    "keyed rows": ("name,x\nScale:,1000\n" + fill("{0},{x}", LETTERS), None),
    "ECB": ("Date,USD,CYP,\n" + fill("{d},{x},N/A,"), "usd"),
    "Yahoo": ("Date,Open,Adj Close\n2023-12-31,null,null\n" + fill("{d},1.1,{x}"), "adj close"),
    "merged names": (",Open,,Close,\nDate,A,B,A,B\n" + fill("{d},1,2,3,{x}"), "close b"),
    "a small table first": ("lat,lon,height\n52.5,13.4,38\n\ntime,x\n" + fill("{d}T00:00,{x}"), "x"),
    "another table above": ("year,a,b\n" + fill("{y},1,2") * 3 + "\nd,x\n" + fill("{d},{x}"), "x"),
    "total first": ("area,x\nTotal,25.75\n" + fill("{0},{x}", LETTERS), None),
    "total by another name": ("area,x\nUnion,25.75\n" + fill("{0},{x}", LETTERS), None),
    "total without a name": ("d,x\n" + fill("{d},{x}") + ",25.75\n", None),
    "subtotals": (
        "area,town,x\n" + fill("N,{0},{x}", LETTERS[:3]) + "N,Subtotal,8.25\n"
        + fill("S,{0},{x}", LETTERS, values=X[3:]) + "S,Subtotal,17.5\nGrand total,,25.75\n",
        None,
    ),
    "yearly means within": ("d,x\n" + fill("{d},{x}").replace("4.5\n", "4.5\n2023 average,2.75\n"), None),
    "statistics below": ("id,x\n" + fill("{0},{x}", LETTERS) + "\nn,6\nMean x,4.3\nSE,0.9\nMax,7.5\n", None),
    "statistics beside": ("x,y\n" + fill("{x},{i}") + "\n4.29,mean\n2.3,sd\n", "x"),
    "statistics indented": ("id,name,x\n" + fill("{i},n{i},{x}") + ",Mean,4.29\n,SD,2.3\n", "x"),
    "mean without a name": ("d,x\n" + fill("{d},{x}") + "\n,4.29\n", None),
    "all flagged": ("d,x\n" + fill("{d},{x} p"), None),
    "index by years": (" 2001 2006\n" + fill("{y} {x} 1.1 2.2") + "  -99.99\n  Made-up index\n", 2),
    "South Dakota last": ("state,x\n" + fill("{0},{x}", ["MN", "ND", "NE", "OK", "SC", "SD"]), None),
    "a firm called Total": ("firm,x\n" + fill("{0},{x}", ["BP", "Eni", "Total", "OMV", "MOL", "YPF"]), None),
    "flags": ("d,x\n" + fill("{d},{x}{0}", ["", "*", " (p)", "r", " [e]", "E"]), None),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(write, layout):
    content, column = LAYOUTS[layout]
    assert ll.read_sample(write(content), column).tolist() == X


REFUSALS = {
    "a suffix": ("d,x\n" + fill("{d},{x}").replace("4.5", "4.5k"), {}, "Line 4 holds '4.5k'.*thousands"),
    "thousands beside hundreds": ("n\n954\n1.178\n12.040\n87\n", {}, "ambiguous.*decimal="),
    "thousands far down": ("n\n" + "954\n" * 2000 + "1.000\n954\n", {}, "line 2002 is ambiguous"),
    "second table of names": (
        "area,x\n" + fill("{0},{x}", LETTERS) + "\nWomen\narea,x\n" + fill("{0},{x}", LETTERS),
        {"column": "x"},
        "second table starts at line 9.*header=1 or header=10",
    ),
    "second table of years": (
        "area,2019,2020\n" + fill("{0},1,{x}", LETTERS) + "\narea,2020,2021\n" + fill("{0},1,{x}", LETTERS),
        {"column": 2020},
        "second table starts at line 9",
    ),
    "second table of other names": ("d,x\n" + fill("{d},{x}") + "\nyear,a,b\n" + fill("{y},1,2") * 3,
                                    {"column": "x"}, "header=1 or header=9"),
    "merged names": (LAYOUTS["merged names"][0], {"column": "Close"}, "'Close A', 'Close B'"),
    "stacked series": (
        "year,code,size,x\n" + fill("{y},36,1{i},{x}") + fill("{y},40,2{i},{x}"),
        {"column": "x", "transform": "diff"},
        "Lines 2 and 8 .*by='code'",
    ),
    "a repeated row": ("d,x\n" + fill("{d},{x}") + "2024-01-06,1\n", {"transform": "diff"}, 'time="no"'),
    "all decimal commas": ("id,x\n" + fill("{i},{c}"), {"column": "x"}, "Line 2 has 3 fields"),
    "a short row": ("y a b\n" + fill("{y} 1 {x}") + "2007 5\n", {"column": "a"}, "Line 8 has 2 fields"),
    "dates in another language": ("okres,x\n" + fill("styczeń {0},{x}", range(2024, 2018, -1)),
                                  {"transform": "diff"}, "Line 2 has the date .*time"),
    "cut short": ('d,x\n"a","1.5"\n"b","2.5"\n"c","3', {}, "Line 4 leaves a quotation mark open"),
    "a web page": ("<!DOCTYPE html>\n<p>404</p>\n", {}, "HTML"),
    "header from 0": ("x\n1\n2\n", {"header": 0}, "counted from 1"),
    "header past the end": ("x\n1\n2\n", {"header": 9}, "empty from line 9"),
    "header on the last line": ("x\n1\n2\n", {"header": 3}, "no values"),
    "unknown encoding": ("x\n1\n2\n", {"encoding": "klingon"}, "Unknown encoding"),
    "wrong encoding": ("é\n1\n2\n", {"encoding": "ascii"}, "not in the encoding"),
    "unknown time": ("x\n1\n2\n", {"time": "when"}, "no column 'when'"),
}  # fmt: skip


@pytest.mark.parametrize("case", REFUSALS)
def test_refusals(write, case):
    content, options, message = REFUSALS[case]
    with pytest.raises(ValueError, match=message):
        ll.read_sample(write(content), **options)


MONTHS = pd.date_range("1999-10-01", periods=6, freq="MS")
TIMES = {
    "two-digit years": ("when", [f"{day:%m/%d/%y}" for day in pd.date_range("1966", periods=6, freq="YE")]),
    "year first, two digits": ("when", [f"{day:%y-%m-%d}" for day in pd.date_range("2024-01-29", periods=6)]),
    "unnamed months": ("", [f"{day:%Y%m}" for day in MONTHS]),
    "packed, day first": ("date", pd.date_range("2023-12-29", periods=6).strftime("%d%m%Y")),
    "packed, month first": ("date", pd.date_range("2023-12-29", periods=6).strftime("%m%d%Y")),
    "packed, six digits": ("date", pd.date_range("1999-12-29", periods=6).strftime("%y%m%d")),
    "counted days": ("day", range(8, 14)),
    "Roman quarters": ("Year;Quarter", ["1999;III", "1999;IV", "2000;I", "2000;II", "2000;III", "2000;IV"]),
    "packed clock": ("<DATE>;<TIME>", [f"20240102;15{minute}000" for minute in range(6)]),
    "unnamed years": ("t", range(1998, 2004)),
    "decimal years": ("time", [1999.79, 1999.88, 1999.96, 2000.04, 2000.12, 2000.21]),
    "seconds": ("t", range(1_700_000_000, 1_700_000_360, 60)),
    "Oct-99": ("when", [f"{day:%b-%y}" for day in MONTHS]),
    "1999 October": ("when", [f"{day:%Y %B}" for day in MONTHS]),
    "01OCT1999": ("when", [f"{day:%d%b%Y}".upper() for day in MONTHS]),
    "weekdays": ("when", [f"{day:%a, %d %b %Y}" for day in MONTHS]),
    "German": ("Monat", ["Okt. 1999", "Dez. 1999", "Januar 2000", "März 2000", "Mai 2000", "Okt. 2000"]),
    "Spanish": ("día", [f"1 de {m} de 2020" for m in ("enero", "marzo", "abril", "mayo", "agosto", "dic.")]),
    "Korean": ("when", [f"{day.year}년 {day.month}월" for day in MONTHS]),
    "quarters": ("when", ["Q3 1999", "Q4 1999", "Q1 2000", "Q2 2000", "Q3 2000", "Q4 2000"]),
    "weeks": ("when", ["2019-W51", "2019-W52", "2020-W01", "2020-W02", "2020-W03", "2020-W04"]),
    "months alone": ("when", [f"{day:%B}" for day in MONTHS]),
    "afternoons": ("when", [f"1/13/2024 {hour}" for hour in
                            ("12:30 AM", "9:00 AM", "11:00 AM", "12:30 PM", "1:00 PM", "10:00 PM")]),
    "year and month's name": ("Year;Month", [f"{day:%Y;%b}" for day in MONTHS]),
    "year and period": ("Year;Period", [f"{day:%Y;M%m}" for day in MONTHS]),
    "day, month, year": ("Tag;Monat;Jahr", pd.date_range("1999-12-29", periods=6).strftime("%d;%m;%Y")),
    "date and hour": ("Data;Hora UTC", [f"{t:%Y/%m/%d;%H00} UTC" for t in
                                        pd.date_range("2024-01-01 21:00", periods=6, freq="h")]),
    "date and clock": ("a;b", [f"{t:%d.%m.%Y;%H:%M}" for t in
                               pd.date_range("2024-01-31 21:00", periods=6, freq="h")]),
}  # fmt: skip


@pytest.mark.parametrize("form", TIMES)
@pytest.mark.parametrize("step", [1, -1])
def test_differences_run_forwards(write, form, step):
    name, times = TIMES[form]
    content = f"{name};x\n" + fill("{0};{x}", list(times)[::step], values=X[::step])
    assert ll.read_sample(write(content), "x", transform="diff").tolist() == np.diff(X).tolist()


def test_two_digit_years_are_followed_for_over_a_century(write):
    years = range(2023, 1890, -1)
    content = "date,x\n" + fill("6/30/{0:02},{x}", [year % 100 for year in years], values=years)
    assert set(ll.read_sample(write(content), transform="diff")) == {1}


@pytest.mark.parametrize(
    "time, expected",
    [("a,b", [1, 2]), (["a", 2], [1, 2]), ("['a', 'b']", [1, 2]), ("no", [-3, 1]), (False, [-3, 1])],
)
def test_time_overrides_the_guess(write, time, expected):
    path = write("a,b,date,x\n2,1,2024-01-01,4\n1,1,2024-01-01,1\n1,2,2024-01-01,2\n")
    assert ll.read_sample(path, "x", transform="diff", time=time).tolist() == expected


def test_header_overrides_the_guess(write):
    path = write("10,20\n" + fill("{i},{x}"))
    assert ll.read_sample(path, 2, header=1).tolist() == X
    assert ll.read_sample(path, 2, header="no").tolist() == [20, *X]
    assert ll.read_sample(write("2020\n" + fill("{x}")), header=False).tolist() == [2020, *X]


@pytest.mark.parametrize("code", ["-99.99", "999", "-9999", "999.9", "-9.99", "32767", "1e+20", "-999.000"])
def test_a_code_is_named_and_can_be_removed(write, code):
    path = write("d,x\n" + fill("{d},{x}", values=[code, *X, code]))
    with pytest.warns(UserWarning, match=re.escape(f"{float(code):g} occurs 2 times")):
        assert len(ll.read_sample(path)) == 8
    sample = ll.read_sample(path, missing=float(code))
    assert (sample.tolist(), sample.attrs) == (X, {"missing": 2, "notes": ()})


def test_a_high_score_is_no_code(write):
    assert not ll.read_sample(write("x\n99\n99\n97\n80\n71\n64\n")).attrs["notes"]


@pytest.mark.parametrize(
    "missing", [["M", -99.9, "NaN"], "M; -99,9; nan", "M,-99.9,NaN", "[M, -99.9, 'NaN']"]
)
def test_missing_takes_marks_in_every_form(write, missing):
    sample = ll.read_sample(write("d;x\n" + fill("{d};{c}", values=["M", *X, -99.9, "NaN"])), missing=missing)
    assert (sample.tolist(), sample.attrs["missing"]) == (X, 3)


@pytest.mark.parametrize(
    "encoding, date, name", [("cp932", "日付", "気温"), ("gbk", "日期", "收盘价"), ("cp1251", "Дата", "Цена")]
)
def test_the_names_show_the_encoding(write, encoding, date, name):
    assert ll.read_sample(write(f"d,{name}\n" + fill("{d},{x}"), encoding), name).tolist() == X
    assert ll.read_sample(write(f"{date},{name}\n" + fill("{d},{x}"), encoding)).name == name
    assert (
        "set encoding" in ll.read_sample(write(f"d,{name}\n" + fill("{d},{x}"), encoding)).attrs["notes"][0]
    )


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_archives(write, tmp_path, monkeypatch):
    table, path = "x\n" + fill("{x}"), tmp_path / "a.zip"
    beside = {"README.txt": "1\n2\n", "Metadata_Country.csv": "1\n2\n", "__MACOSX/._a.csv": "", "data/": ""}
    assert ll.read_sample(zipped(path, {"data/a.csv": table} | beside)).tolist() == X
    assert ll.read_sample(write(gzip.compress(table.encode()))).tolist() == X
    assert len(ll.read_sample(zipped(path, {"a.xlsx": (FOLDER / "array_formula.xlsx").read_bytes()}))) == 10
    with pytest.raises(ValueError, match="choose one with sheet: 'a.csv', 'b.csv'"):
        ll.read_sample(zipped(path, {"a.csv": "1\n2\n", "b.csv": table}))
    assert ll.read_sample(path, sheet="b.csv").tolist() == X
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 1000)
    for packed in (zipped(path, {"a.csv": "1\n" * 1000}), write(gzip.compress(b"1\n" * 1000))):
        with pytest.raises(ValueError, match="unpacks to more than the limit"):
            ll.read_sample(packed)


def test_a_line_past_the_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr(text, "MAX_VALUES", 100)
    assert len(ll.read_sample(write("1.5," * 100))) == 100
    with pytest.raises(ValueError, match="Line 1 has too many values; the limit is 100"):
        ll.read_sample(write("1.5," * 101))


def test_ods_and_xls(tmp_path):
    table = pd.DataFrame({"day": pd.to_datetime(DAYS), "x": X})
    table[::-1].to_excel(tmp_path / "a.ods", index=False, engine="odf")
    assert ll.read_sample(tmp_path / "a.ods", transform="diff").tolist() == np.diff(X).tolist()
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, value in enumerate(["x", *X]):
        sheet.write(row + 2, 1, value)
    book.save(tmp_path / "a.xls")
    assert ll.read_sample(tmp_path / "a.xls", "x").tolist() == X


def workbook(path, cells=(), edits=()):
    book = openpyxl.Workbook()
    for value in ["x", *X]:
        book.active.append([value])
    for place, value in dict(cells).items():
        book.active[place] = value
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in dict(edits).items():
        assert any(re.search(old, xml) for xml in members.values())
        members = {name: re.sub(old, new, xml) for name, xml in members.items()}
    return zipped(path, members)


STRICT = {r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006": r"purl.oclc.org/ooxml/\1"}


@pytest.mark.parametrize("edits", [STRICT, {"<fill><patternFill ?/></fill>": "<fill/>"}])
def test_workbooks_of_other_writers(tmp_path, edits):
    assert ll.read_sample(workbook(tmp_path / "a.xlsx", edits=edits)).tolist() == X


PREFIXED = {
    "<worksheet xmlns=": "<x:worksheet xmlns:x=",
    "</worksheet>": "</x:worksheet>",
    r"<(/?)(sheetData|row|c|v|f)\b": r"<\1x:\2",
}
SHARED = {"<f>A7</f>": '<f t="shared" si="0"/>'}


@pytest.mark.parametrize(
    "cells, edits, message",
    [
        ({"A4": "#DIV/0!"}, {}, "Line 4 holds '#DIV/0!'"),
        ({"A4": "#DIV/0!"}, PREFIXED, "Line 4 holds '#DIV/0!'"),
        ({"A4": "#DIV/0!"}, {'r="A4" t="e"': 't="e" s="0" r="A4"'}, "Line 4 holds '#DIV/0!'"),
        ({"A8": "=A7"}, {}, "Line 8 holds '=A7'"),
        ({"A8": "=A7"}, PREFIXED, "Line 8 holds '=A7'"),
        ({"A4": "=A7"}, SHARED, "Line 4 holds '='"),
        ({"A8": "=A7"}, SHARED | PREFIXED, "Line 8 holds '='"),
        ({"XFD1000000": 1}, {}, "limit"),
    ],
)
def test_what_a_workbook_cannot_give_is_refused(tmp_path, cells, edits, message):
    with pytest.raises(ValueError, match=message):
        ll.read_sample(workbook(tmp_path / "a.xlsx", cells, edits))


def test_groups_come_with_an_account(write):
    path = write("d,g,x\n" + fill("{d},a,{x}") + "2024-01-09,b,1\n2024-01-10,b,-9\n")
    reading = read_groups(path, by="g", transform="diff", missing="-9")
    assert {name: x.tolist() for name, x in reading.groups.items()} == {"a": np.diff(X).tolist()}
    assert (reading.column, reading.missing, reading.dates) == ("x", 1, ("2024-01-01", "2024-01-09"))
    assert "The group 'b' is left out" in reading.notes[-1]


def test_a_notebook_passes_every_override_on(write):
    path = write("1,2\n" + fill("{0},{x}", range(7, 0, -1), values=[-1, *X[::-1]]), "utf-16-le")
    settings = {"column": "2", "header": "1", "missing": "-1", "encoding": "utf-16-le", "time": "1"}
    groups, _ = samples.read_data(settings | {"data": str(path), "transform": "diff"})
    assert groups[""].tolist() == np.diff(X).tolist()
