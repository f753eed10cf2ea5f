"""Doing what an error or a note advises gives the right values."""

import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import laplace_lib as ll
from laplace_lib.reading.groups import read_groups

FOLDER = Path(__file__).parent / "downloads"
CASES = {case["file"]: case for case in json.loads((FOLDER / "cases.json").read_text("utf-8"))}
X = [1.5, 2.25, 4.5, 3.75, 7.5, 6.25]
TABLE = "t,x,y\n" + "".join(f"0.{i},{x},9{i}\n" for i, x in enumerate(X))


def text_of(file):
    return (FOLDER / file).read_text("utf-8")


def refusal(path, *column, **options):
    with pytest.raises(ValueError) as error:
        ll.read_sample(path, *column, **options)
    return str(error.value)


def notes(path, *column, **options):
    return " ".join(ll.read_sample(path, *column, **options).attrs["notes"])


def advised_skip(message):
    return re.search(r"say skip=(\d+)", message)[1]


def assert_right(x, file):
    found = {"n": len(x), "first": x.iloc[0], "last": x.iloc[-1], "sum": x.sum()}
    assert found == pytest.approx(CASES[file]["gives"])


@pytest.mark.parametrize(
    "file, tried, column, seen",
    [
        ("station_line.dat", 8, 8, "line 1, 'Hill Farm'"),
        ("station_line.dat", 1, 8, "line 2, '48.20 11.35 512 m release 2'"),
        ("station_line.dat", None, 8, "line 3, '2019 6 1 46.2"),
        ("settings_above.csv", "Force", "Force", "line 12, 'Time,Travel,Force,Strain'"),
        ("settings_above.csv", "Job", "Force", "line 1, 'Job,"),
        ("settings_above.csv", None, 3, "line 12, 'Time,"),
        ("label_before_names.dat", "wear", 1, "line 3, 'Data: wear load'"),
    ],
)
def test_the_advised_skip_reads_the_table(file, tried, column, seen):
    message = refusal(FOLDER / file, tried)
    assert seen in message
    assert ("position there, from 1 to 2" in message) == (tried == "wear")
    assert_right(ll.read_sample(FOLDER / file, column, skip=advised_skip(message)), file)


def test_a_setting_as_wide_as_the_table_does_not_move_the_skip(write):
    path = write('Job,"A 1"\nBench,4\nSpeed,2.5,mm/min\nSpan,30\nShift,C\n\n' + TABLE)
    assert advised_skip(refusal(path, "z")) == "6"
    assert ll.read_sample(path, "x", skip=6).tolist() == X


@pytest.mark.parametrize("above", ["", "Title\n\n"])
def test_a_misspelt_name_gets_no_number_to_skip(write, above):
    assert "skip=" not in refusal(write(above + TABLE), "z")


def test_decimal_commas_get_no_number_to_skip(write):
    assert "skip=" not in refusal(write("id,x\n" + "".join(f"a{i},{i},5\n" for i in range(9))), "x")


@pytest.mark.parametrize("skip", [2, "2", 2.0, np.int64(2)])
@pytest.mark.parametrize("above", ["7,8,9\n1,2,3\n", '"open, 5\n\n', "a;b\n1;2\n", "sep=,\n1,2,3\n"])
def test_skip_passes_over_anything_and_says_so(write, above, skip):
    x = ll.read_sample(write(above + TABLE), 2, skip=skip)
    assert x.tolist() == X
    assert "Skipped above the table: line 1" in x.attrs["notes"][0]


def test_skip_keeps_the_numbers_of_the_lines(write):
    assert ll.read_sample(write("1\n2\n" + TABLE), "x", skip=1, header=3).tolist() == X
    assert "Line 6 holds 'oops'" in refusal(write("1\n2\n" + TABLE.replace("4.5", "oops")), "x", skip=2)


def test_skip_in_a_workbook_and_a_list(write, tmp_path):
    book = openpyxl.Workbook()
    for value in [100, 200, *X]:
        book.active.append([value])
    book.save(tmp_path / "a.xlsx")
    assert ll.read_sample(tmp_path / "a.xlsx", skip=2).tolist() == X
    assert ll.read_sample(write(f"100\n200\n{X}\n"), skip=2).tolist() == X


@pytest.mark.parametrize(
    "options, cause",
    [
        *(({"skip": skip}, "number of lines") for skip in (-1, 1.5, "two", True)),
        ({"skip": 50}, "empty from line 51"),
        ({"skip": 1, "header": 1}, "passes over header=1"),
    ],
)
def test_a_wrong_skip_is_named(write, options, cause):
    assert cause in refusal(write(TABLE), "x", **options)


@pytest.mark.parametrize("dash", "-–—")
def test_dashes_are_counted_and_can_be_read_as_zero(write, dash):
    content = text_of("dash_for_zero.csv").replace(";-\n", f";{dash}\n")
    assert re.search("in 4 of 15 rows.*write 0", notes(write(content), "change"))
    assert not notes(write(content), "change", missing=dash)
    assert not notes(write(content), "index")
    x = ll.read_sample(write(content.replace(f";{dash}\n", ";0\n")), "change")
    assert x[1:].tolist() == pytest.approx(np.diff(ll.read_sample(write(content), "index")))


def test_a_dash_far_down_is_counted(write):
    assert "in 1 of 3,002 rows" in notes(write("x\n" + "1.5\n2.5\n" * 1500 + "-\n3.5\n"))


def in_one_unit(content, factors):
    pattern = rf"([\d.]+) ?({'|'.join(factors)})$"
    return re.sub(pattern, lambda cell: repr(float(cell[1]) * factors[cell[2]]), content, flags=re.M)


def test_values_written_in_one_unit_are_read(write):
    for file, column in (("mixed_units.csv", "time"), ("volume_suffix.csv", "Vol.")):
        assert "plain numbers in one unit" in refusal(FOLDER / file, column)
    volumes = in_one_unit(text_of("volume_suffix.csv"), {"K": 1e3, "M": 1e6})
    assert_right(ll.read_sample(write(volumes), "Vol."), "volume_suffix.csv")
    seconds = in_one_unit(text_of("mixed_units.csv"), {"ns": 1e-9, "us": 1e-6, "s": 1})
    times = ll.read_sample(write(seconds), "time")
    assert (len(times), times.sum()) == (12, pytest.approx(9.6 + 3090e-6 + 1000e-9))


@pytest.mark.parametrize(
    "cells",
    ["0,3 ns,4 ps,5 ns", "21 c,70 f,19 c", "4 usd,5 eur,6 usd", "4 s,5 ms,6 s", "1.2bn,5,6,7", "5,6,7 kg"],
)
def test_units_and_suffixes_are_not_called_missing(write, cells):
    message = refusal(write("id,x\n" + "".join(f"a{i},{c}\n" for i, c in enumerate(cells.split(",")))), "x")
    assert "one unit" in message
    assert "missing" not in message


@pytest.mark.parametrize("flags", ["s,s,s", "e,p,bep", "s,,f"])
def test_one_unit_and_ordinary_flags_are_still_read(write, flags):
    rows = "".join(f"a{x},{x} {flag}\n" for x, flag in zip(X, flags.split(",") * 2))
    assert ll.read_sample(write("id,x\n" + rows)).tolist() == X


@pytest.mark.parametrize("delimiter", ",;|")
def test_a_name_for_the_row_names_settles_the_column(write, delimiter):
    content = text_of("rownames_empty_last.csv").replace(",", delimiter)
    assert "add a name for it at the start of line 1" in notes(write(content), "after")
    x = ll.read_sample(write(f"plot{delimiter}{content}"), "after")
    assert_right(x, "rownames_empty_last.csv")
    assert not x.attrs["notes"]


def test_dates_under_their_name_are_no_row_names(write):
    assert not notes(write("date,x\n" + "".join(f"2024-01-1{i},{x},\n" for i, x in enumerate(X))))


@pytest.mark.parametrize("odd", ["15:30", "3:30 PM", "2021", "Mar 27"])
def test_the_odd_first_date_is_blamed_and_mended(write, odd):
    content = text_of("clock_in_first_row.csv")
    message = refusal(write(content.replace("15:30", odd)), "close", transform="diff")
    assert re.match(f"Line 2 has the date '{odd}'.*like the other dates, or remove its row", message)
    assert "time=" not in message
    changes = np.diff(pd.read_csv(FOLDER / "clock_in_first_row.csv").close[::-1]).tolist()
    mended = content.replace("15:30", "2021/03/27")
    assert ll.read_sample(write(mended), transform="diff").tolist() == changes
    removed = re.sub("15:30.*\n", "", content)
    assert ll.read_sample(write(removed), transform="diff").tolist() == changes[:-1]


@pytest.mark.parametrize("name", ["SEAS", "window"])
def test_seasons_are_read_in_the_order_of_the_rows(write, name):
    path = write(text_of("running_seasons.txt").replace("SEAS", name))
    message = refusal(path, "ANOM", transform="diff")
    assert "by=" not in message
    time = re.search(r'say time="(\w+)"', message)[1]
    assert_right(ll.read_sample(path, "ANOM", transform="diff", time=time), "running_seasons.txt")


@pytest.mark.parametrize("name, labels, parted", [("season", "wet dry", False), ("state", "MA ND", True)])
def test_only_series_are_parted(write, name, labels, parted):
    rows = "".join(f"{2000 + i // 2},{labels.split()[i % 2]},{x}\n" for i, x in enumerate(X))
    assert ("by=" in refusal(write(f"year,{name},x\n{rows}"), "x", transform="diff")) == parted


def test_a_likely_code_is_said_once_beside_dashes(write):
    path = write("x\n" + "\n".join(map(str, [*X, -9999, "-", *X])))
    assert sum("-9999" in note for note in read_groups(path).notes) == 1
