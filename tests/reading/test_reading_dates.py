"""The groups of a file carry its dates where these leave no doubt."""

import numpy as np
import pandas as pd
import pytest

import laplace_lib as ll
from laplace_lib.reading.groups import read_groups

N = 40
VALUES = np.random.default_rng(0).laplace(20, 1, N).round(3)


def every(step, start="2023-12-20"):
    return pd.date_range(start, periods=N, freq=step, unit="us")


def write(folder, names, cells, values=VALUES):
    path = folder / "data.csv"
    lines = [f"{cell},{value}\n" for cell, value in zip(cells, values)]
    path.write_text("".join([f"{names},x\n", *lines] if names else lines))
    return path


DATED = [
    ("date", "{:%Y-%m-%d}", every("D")),
    ("date", "{:%Y-%m-%d}", every("D", "1659-01-01")),
    ("date", "{:%d.%m.%Y}", every("D", "2300-01-01")),
    ("date", "{:%Y-%m-%dT%H:%M}Z", every("90min")),
    ("date", "{:%m/%d/%Y %I:%M %p}", every("5h")),
    ("date", "{:%d %b %Y}", every("-1D")),
    ("date", "{:%Y%m%d}", every("D")),
    ("date", "{:%d%m%Y}", every("D")),
    ("date", "{:%Y%m%d%H%M}", every("90min")),
    ("date", "{:%Y%m}", every("MS")),
    ("date", "{:%Y-%m}", every("MS")),
    ("date", "{:%YM%m}", every("MS")),
    ("date", "{:%b %Y}", every("MS")),
    ("date", "{0.year}Q{0.quarter}", every("QS")),
    ("time", "{:%Y}", every("YS")),
    ("Year", "{:%Y}", every("YS", "1500-01-01")),
    ("year,quarter", "{0.year},{0.quarter}", every("QS")),
    ("year,period", "{:%Y,M%m}", every("MS")),
    ("year,month", "{:%Y,%b}", every("MS")),
    ("year,doy", "{:%Y,%j}", every("D")),
    ("year,month,day,hour,minute", "{:%Y,%m,%d,%H,%M}", every("30min")),
    ("", "{:%Y,%m,%d}", every("D")),
    ("date,Hora UTC", "{:%Y/%m/%d,%H%M} UTC", every("90min")),
    ("date,time", "{:%Y-%m-%d,%H:%M:%S}", every("100s")),
    ("date,mm,hour", "{:%Y-%m-%d,%m,%H}", every("h")),
]


@pytest.mark.parametrize(("names", "form", "dates"), DATED, ids=[form for _, form, _ in DATED])
def test_dates_become_the_index(tmp_path, names, form, dates):
    path = write(tmp_path, names, map(form.format, dates))
    column = "x" if names else 4
    time = {"Year": "Year", "": "1,2,3"}.get(names)  # these are not found without help
    sample = read_groups(path, column=column, time=time).groups[""]
    assert list(sample.index) == list(dates)
    assert sample.tolist() == VALUES.tolist()
    changes = read_groups(path, column=column, time=time, transform="diff").groups[""]
    expected = pd.Series(VALUES, dates).sort_index().diff().iloc[1:]
    assert list(changes.items()) == list(expected.items())
    assert isinstance(ll.read_sample(path, column, transform="diff").index, pd.RangeIndex)


UNDATED = {
    "counter": ("time", range(1, N + 1)),
    "counter of years": ("year", range(1, N + 1)),
    "counter of days": ("day", range(2000, 2000 - N, -1)),
    "milliseconds": ("time", range(1_700_000_000_000, 1_700_000_000_000 + N)),
    "fractional years": ("year", 2000 + np.arange(N) / 4),
    "day or month first": ("date", every("MS").strftime("%d/%m/%Y")),
    "no century": ("date", every("D").strftime("%d.%m.%y")),
    "weeks": ("date", [f"2024-W{week:02}" for week in range(1, 11)]),
    "column of weeks": ("year,week", [f"2024,{week}" for week in range(1, 11)]),
    "seasons": ("date", [f"{year}-{year % 100 + 1:02}" for year in range(2001, 2010)]),
    "clock": ("time", every("min").strftime("%H:%M")),
    "unreadable": ("date", [*every("D").strftime("%Y-%m-%d")[:30], "soon", "2025-01-01"]),
    "30 February": ("date", [f"2023-02-{day}" for day in range(20, 31)]),
    "one date": ("published", ["2024-06-14"] * N),
    "code": ("date", [*every("D").strftime("%Y-%m-%d")[:30], "9999-12-31"]),
}


@pytest.mark.parametrize("case", UNDATED)
def test_doubtful_dates_leave_the_index_plain(tmp_path, case):
    path = write(tmp_path, *UNDATED[case])
    sample = read_groups(path, column="x").groups[""]
    pd.testing.assert_series_equal(sample, ll.read_sample(path, "x"), check_index_type=True)


def test_each_group_has_its_own_dates_without_those_of_missing_values(tmp_path):
    # Read month first, these dates are valid too, but not sorted.
    days = pd.to_datetime([f"2024-{month}-{day}" for month in (1, 2) for day in (3, 4, 5, 6, 7)])
    cells = [*days.strftime("a,%d/%m/%Y"), *days[:1:-1].strftime("b,%d/%m/%Y")]
    path = write(tmp_path, "site,date", cells, [*VALUES[:2], "NA", *VALUES[2:]])
    groups = read_groups(path, by="site", transform="log_diff").groups
    assert list(groups["a"].index) == list(days.delete([0, 2]))
    assert list(groups["b"].index) == list(days[3:])


def test_a_frequency_table_has_no_dates(tmp_path):
    path = write(tmp_path, "date,n", every("D").strftime("%Y-%m-%d,2"))
    assert isinstance(read_groups(path, column="x", counts="n").groups[""].index, pd.RangeIndex)
