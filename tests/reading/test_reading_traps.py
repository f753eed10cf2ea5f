"""Made-up files that could be misread in silence: each is read rightly, or its cause is named."""

import bz2
import gzip
import lzma
import re

import numpy as np
import pandas as pd
import pytest
from test_reading_downloads import FOLDER, LETTERS, X, fill

import laplace_lib as ll
from laplace_lib.reading.groups import read_groups


@pytest.fixture
def read(write):
    return lambda content, *column, **options: ll.read_sample(write(content), *column, **options)


def notes(sample):
    return " ".join(sample.attrs["notes"])


@pytest.mark.parametrize("place", [0, 3, 5])
@pytest.mark.parametrize("row", ['"{x}"', '{0},"{x}"', '{d},"{x}"'])
@pytest.mark.parametrize("cell", ["($1,031.5)", "(1031.5)", "$(1,031.50)", " $ (1,031.50)", "(1031.5 €)"])
def test_an_accountants_negative(read, cell, row, place):
    values = [*X[:place], cell, *X[place + 1 :]]
    sample = read(("key,x\n" if "," in row else "x\n") + fill(row, LETTERS, values=values))
    assert sample.tolist() == [*X[:place], -1031.5, *X[place + 1 :]]
    assert "brackets were read as negative" in notes(sample)


@pytest.mark.parametrize("place", [0, 3, 5])
@pytest.mark.parametrize("cell", ["(2)", "(1000)", "US$31.07", "¥31", "31.07-", "(31.07 USD)", "$-(3.5)"])
def test_what_only_resembles_a_number_is_never_dropped(read, cell, place):
    with pytest.raises(ValueError, match=f"Line {place + 2} holds '{re.escape(cell)}'"):
        read("shop,x\n" + fill("{0},{x}", LETTERS, values=[*X[:place], cell, *X[place + 1 :]]))


def test_brackets_beside_minus_signs_mean_something_else(read):
    with pytest.raises(ValueError, match=r"Line 3 holds '\(0.25\)'"):
        read("x\n-1.5\n(0.25)\n2.5\n(0.5)\n")


@pytest.mark.parametrize(
    "unit", ["(2015=100)", "2015 = 100", "(1000 t)", "(2010 US$)", "(m3/s)", "10^6 m3", "(in 1000)", "[1000]"]
)
@pytest.mark.parametrize("row", ["{y},{x}", "{d},{x}", "{0},{x}"])
def test_a_row_of_units_may_hold_digits(read, unit, row):
    assert read(f"key,x\n,{unit}\n" + fill(row, LETTERS), "x").tolist() == X


@pytest.mark.parametrize("numbers", ["(1),(2),(3)", ",(1),(2)"])
def test_the_columns_numbers_are_no_negatives(read, numbers):
    assert read(f"area,w,x\n{numbers}\n" + fill("{0},(1{i}),{x}", LETTERS), "x").tolist() == X


HOURS = pd.date_range("2024-01-31 09:00", periods=6, freq="3h")
AT_MIDNIGHT = pd.date_range("2024-02-29 21:00", periods=6, freq="h", tz="UTC")
ZONES = ["Asia/Tokyo", "America/Denver", "Asia/Kolkata", "UTC", "Pacific/Auckland", "America/New_York"]
ABROAD = [time.tz_convert(zone) for time, zone in zip(AT_MIDNIGHT, ZONES)]
AUTUMN = pd.date_range("2023-11-05 00:40", periods=6, freq="25min", tz="America/New_York")
EVENING = pd.date_range("2024-01-31 20:00", periods=6, freq="h")


def twelve_hours(form, morning, afternoon):
    return [time.strftime(form) + (morning if time.hour < 12 else afternoon) for time in HOURS]


CLOCKS = {  # the cells, and the times that they stand for
    "p.m.": (twelve_hours("%m/%d/%Y %I:%M", " a.m.", " p.m."), HOURS),
    "P.M., with seconds": (twelve_hours("%d %b %Y %I:%M:%S", "A.M.", "P.M."), HOURS),
    "p. m.": (twelve_hours("%d/%m/%Y %I:%M", " a.\xa0m.", " p.\xa0m."), HOURS),
    "after an ISO date": (twelve_hours("%Y-%m-%d %I:%M", " a.m.", " p.m."), HOURS),
    "no minutes": (twelve_hours("%b %d %Y %I", "am", "pm"), HOURS),
    "clocks go back": (AUTUMN.strftime("%d %b %Y %H:%M %z"), AUTUMN),
    "GMT-0400": (AUTUMN.strftime("%a %b %d %Y %I:%M:%S %p GMT%z"), AUTUMN),
    "across a month's end": ([f"{t:%d.%m.%Y %H:%M}{t.isoformat()[-6:]}" for t in ABROAD], AT_MIDNIGHT),
    "spans, not offsets": ([f"{t:%d %b %Y %H:%M}-{(t.hour + 1) % 24:02}:00" for t in EVENING], EVENING),
}


@pytest.mark.parametrize("form", CLOCKS)
def test_times_of_day_are_put_in_their_true_order(write, form):
    cells, times = CLOCKS[form]
    order = [3, 0, 5, 1, 4, 2]
    path = write("when;x\n" + fill("{0};{x}", np.take(cells, order), values=np.take(X, order)))
    changes = read_groups(path, transform="diff").groups[""]
    assert changes.tolist() == np.diff(X).tolist()
    assert list(changes.index) == list(times.tz_convert(None) if times.tz else times)[1:]


def test_an_offset_in_a_column_of_times(read):
    content = "date;time;x\n" + fill("{0};{x}", AUTUMN.strftime("%d %b %Y;%H:%M%z"))
    assert read(content, transform="diff").tolist() == np.diff(X).tolist()


@pytest.mark.parametrize(
    "names, row", [("date", "{d}"), ("year", "{y}"), ("time", "1{i}:00"), ("year,month", "2020,{i}")]
)
def test_a_date_that_never_changes_is_not_the_time(read, names, row):
    rows = fill("14 June 2024," + row + ",{x}").splitlines(keepends=True)[::-1]
    assert (
        read(f"published,{names},x\n" + "".join(rows), "x", transform="diff").tolist() == np.diff(X).tolist()
    )


def test_with_one_date_for_all_the_rows_keep_their_order(read):
    sample = read("published,area,x\n" + fill("2024-06-14,{0},{x}", LETTERS), transform="diff")
    assert sample.tolist() == np.diff(X).tolist()
    assert notes(sample) == "Differences follow the order of the rows."


@pytest.mark.parametrize(
    "names, row, date", [("date", "2024-03-{i}", "2024-03-12"), ("year,month,day", "2024,3,{i}", "2024 3 12")]
)
def test_a_doubled_date_is_named_and_no_other_column_is_blamed(read, names, row, date):
    rows = [row.format(i=day) + f",{'ab'[at % 2]},{at}.5\n" for at, day in enumerate([*range(10, 25), 12])]
    with pytest.raises(ValueError, match=f"Lines 4 and 17 have the same date, {date},") as refusal:
        read(f"{names},observer,x\n" + "".join(rows), "x", transform="diff")
    assert "observer" not in str(refusal.value)


@pytest.mark.parametrize("transform", ["none", "diff"])
@pytest.mark.parametrize(
    "periods, kinds",
    [
        ("2019 2019-Q1 2019-Q2 2020 2020-Q1 2020-Q2", "years .*line 2.* quarters .*line 3"),
        ("2019M01 2019M02 2019M03 2019Q1 2019M04 2019M05", "months .* quarters .*line 5"),
        ("2016 2017 2018 2019 2019-01 2019-02", "years .* months"),
        ("2019-S1 2019-S2 2019-W01 2019-W02 2019-W03 2019-W04", "half-years .* weeks"),
    ],
)
@pytest.mark.parametrize("names, row", [("period", "{0}"), ("geo,period", "AT,{0}")])
def test_periods_of_different_lengths_are_not_pooled(read, names, row, periods, kinds, transform):
    content = f"{names},x\n" + fill(row + ",{x}", periods.split())
    with pytest.raises(ValueError, match=kinds):
        read(content, "x", transform=transform)
    assert read(content, "x", time="no").tolist() == X


def test_periods_far_down_are_seen_and_by_parts_them(read):
    months = pd.period_range("1900", periods=1400, freq="M").strftime("M,%Y-%m")
    content = "freq,period,x\n" + fill("{0},1.5", months, values=months) + fill("A,{y},{x}")
    with pytest.raises(ValueError, match="months .* years .*line 1402"):
        read(content)
    assert read(content, by="freq")["A"].tolist() == X


def test_dates_that_are_not_all_known_to_the_day_get_a_note(read):
    days = ["1884", "1913-03", "1936-03-18", "1937-01-26", "1945-03-07", "1964-03-11"]
    sample = read("peak,x\n" + fill("{0},{x}", days))
    assert sample.tolist() == X and "different lengths" in notes(sample)


@pytest.mark.parametrize("key", ["{y}", "{d}", "{0}", "{i}"])
@pytest.mark.parametrize("column", ["x", "w"])
@pytest.mark.parametrize(
    "footer",
    [
        ",,\nNotes:,(a) provisional,(b) revised\n1,Rounded to one decimal,\n2,Break in 2015,\n",
        "\n(1),Estimated,by the office\n(2),,Not comparable\n",
        "Source:,the office,2nd edition\n1,Rounded,\n",
        "\nNotes,(a) provisional,(b) revised\nRounded,,\n",
        "\nKey,p provisional,r revised\n",
    ],
)
def test_footnotes_in_several_cells_are_no_second_table(read, key, column, footer):
    sample = read("key,w,x\n" + fill(key + ",{x},{x}", LETTERS) * 2 + footer, column)
    assert (sample.tolist(), sample.attrs["missing"]) == (X * 2, 0)
    assert "Skipped below" in notes(sample)


def test_a_last_row_of_words_without_a_gap_is_no_footnote(read):
    with pytest.raises(ValueError, match="Line 8 holds 'not known'"):
        read("area,x\n" + fill("{0},{x}", LETTERS) + "FR,not known\n")


@pytest.mark.parametrize(
    "content, program",
    [
        (b"<stata_dta><header><release>118</release>", "a Stata"),
        (b"$FL2@(#) IBM SPSS STATISTICS\x02\0\0\0", "an SPSS"),
        (bytes(12) + b"\xc2\xea\x81\x60\xb3\x14\x11\xcf", "a SAS"),
        (b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!000", "a SAS"),
        (gzip.compress(b"X\n\0\0\0\x03\0\x04"), "an R"),
        (lzma.compress(b"RDX3\nX\n\0\0\0\x03"), "an R"),
        (bz2.compress(b"RDX2\nX\n\0\0\0\x02"), "an R"),
        (b"PAR1\x15\x04\x15\0PAR1", "a Parquet"),
    ],
    ids=range(8),
)
def test_another_programs_format_is_named(read, content, program):
    with pytest.raises(ValueError, match=rf"is {program} file.*ll\.report\(.*\['wage'\]"):
        read(content, "wage")


def test_the_advice_on_a_stata_file_works(monkeypatch):
    monkeypatch.chdir(FOLDER)
    with pytest.raises(ValueError) as refusal:
        ll.read_sample("stata_file.dta", "wage")
    column = eval(re.search(r"ll\.report\((.*)\)\.$", str(refusal.value))[1], {"pandas": pd})
    assert (len(column), column.sum()) == (12, pytest.approx(582.1))


def test_labels_that_look_like_missing_values_stay_apart(read):
    sample = read("state,x\n" + fill("{0},{x}", ["ND", "NA", "", "ND", "NA", "-"]), by="state")
    assert sample.groupby("state").size().to_dict() == {"ND": 2, "NA": 2, "(missing)": 1, "-": 1}


@pytest.mark.parametrize(
    "names, row",
    [
        ('"x" "y" "z"', '"{i}" {x} 9.{i} ""'),
        ('"x","y","z"', '"{i}",{x},9.{i},'),
        ('"x"\t"y"\t"z"', '"{0}"\t{x}\t9.{i}\t'),
        ("x\ty\tz", "{i}\t{x}\t9.{i}\t"),
        # In these a delimiter only closes each line.
        ("id\tx\ty", "{i}\t{x}\t9.{i}\t"),
        ("trial,x,y", "{i},{x},9.{i},"),
        ('"name","x","y"', '"{0}",{x},9.{i},'),
        ('"trial","x","y"', '"{i}","{x}","9.{i}",'),
    ],
)
def test_an_empty_last_column_shifts_nothing(read, names, row):
    assert read(names + "\n" + fill(row, LETTERS), "x").tolist() == X


def test_between_spaces_an_empty_last_column_is_refused(read):
    with pytest.raises(ValueError, match="write NA in a gap"):
        read('"x" "y" "z"\n' + fill('"{i}" {x} 9.{i} '), "x")


@pytest.mark.parametrize("before", [0, 1, 200])
@pytest.mark.parametrize("names", ["name,x,y,z\n", ""])
@pytest.mark.parametrize("row", ["g,1,234,2.5,", "g,1,234,2.5,,7", "g,1,234,2.5,7", '"g, h",1,234,2.5,'])
def test_a_surplus_field_is_seen_in_any_row(read, row, names, before):
    rows = fill('"{0}, Ltd",{x},{x},{i}', LETTERS)
    with pytest.raises(ValueError, match=f"Line {6 * before + 1 + bool(names)} has [56] fields"):
        read(names + rows * before + row + "\n" + rows * 2, 2)


def test_a_stray_delimiter_after_the_value_does_no_harm(read):
    assert read("d,x\n" + fill("{d},{x}{0}", ["", ",", "", "", ",,", ""])).tolist() == X


def test_two_key_columns_are_never_pooled_in_silence(read):
    rows = "".join(fill(f"{land},{sector},{{y}},{{x}}") for land in "AB" for sector in ("farms", "mines"))
    content = "land,sector,year,x\n" + rows
    assert "two columns name a series" in notes(read(content, by="land"))
    with pytest.raises(ValueError, match="two columns name a series"):
        read(content, by="land", transform="diff")


def test_a_series_along_a_row_is_refused_with_what_to_do(read):
    content = "land,2019,2020,2021\n" + fill("{0},{x},{x},{x}", LETTERS)
    for column in (None, "BE"):
        with pytest.raises(ValueError, match="along a row"):
            read(content, column)


def test_a_wrapped_sample_is_not_cut_to_one_column_in_silence(read):
    content = fill("{x} {x}1 {x}2")
    with pytest.raises(ValueError, match="several to a line"):
        read(content)
    assert "several to a line" in notes(read(content, 1))


@pytest.mark.parametrize("letter", "Dd")
def test_fortrans_exponent(read, letter):
    cells = [f"{x:.4E}".replace("E", letter) for x in X]
    assert read("t x\n" + fill("0.{i} {0}", cells), "x").tolist() == X
    assert read(fill("{0}", cells)).tolist() == X
