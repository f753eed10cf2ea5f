"""A known sample, written in random layouts, is read back exactly."""

import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest

import laplace_lib as ll

DATES = ["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%y", "%d-%b-%y", "%B %d, %Y", "%Y/%m/%d %H:%M"]
NAMES = {
    "utf-8": "größe",
    "utf-8-sig": "flow",
    "utf-16": "水位",
    "cp1252": "débit",
    "cp932": "終値",
    "cp1251": "Цена",
}
ABOVE = [
    [],
    ["Daily readings"],
    ["Report 2024", ""],
    ["# made up, on 2024-01-31", "#"],
    ["% 12 stations; 3 m"],
]
BELOW = [[], [""], ["", "Source: a survey"], ["# end of file"]]


def written(rng):
    """A file, its column's name, the values in the file's order and by time, and the missing count."""

    def pick(choices):
        return list(choices)[rng.integers(len(choices))]

    n, delimiter, encoding = pick([15, 40, 1200]), pick(",;\t| "), pick(NAMES)
    values = rng.laplace(pick([0, 50]), pick([1, 300]), n).round(pick([1, 2, 4, 15]))
    absent = rng.random(n) < pick([0, 0.1])
    mark, blank = pick(".,"), pick(["NA", ".", ":", "***"] + ([] if delimiter == " " else [""]))
    days = pd.date_range(pick(["1967-12-20", "1999-12-20", "2024-02-10"]), periods=n)
    columns = {
        NAMES[encoding]: [blank if gap else str(x).replace(".", mark) for x, gap in zip(values, absent)],
        "site": rng.choice(["north", "south side"], n),
        "other": rng.integers(0, 500, n),
    }
    columns = {name: columns[name] for name in rng.permutation(list(columns))}
    if pick([True, True, False]):
        columns = {pick(["date", "when"]): days.strftime(pick(DATES))} | columns
    else:
        columns = {"Year": days.year, "Month": days.month, "Day": days.day} | columns
    step, lines = pick([1, -1]), io.StringIO()
    rows = list(zip(*columns.values()))[::step]
    if pick([True, False]):
        rows.insert(rng.integers(n), [])
    if pick([True, False]):
        rows.insert(0, ["(mm)"] * len(columns))
    if pick([True, False]):
        rows.append(["Total", *["12"] * (len(columns) - 1)])
    quoting = pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(lines, delimiter=delimiter, quoting=quoting).writerows([list(columns), *rows])
    text = pick(["\n", "\r\n"]).join([*pick(ABOVE), *lines.getvalue().splitlines(), *pick(BELOW)])
    content, kept = pick([bytes, gzip.compress])(text.encode(encoding)), values[~absent]
    return content, NAMES[encoding], kept[::step], kept, absent.sum()


@pytest.mark.parametrize("seed", range(150))
def test_a_sample_comes_back_from_any_layout(tmp_path, seed):
    content, name, as_written, by_time, missing = written(np.random.default_rng(seed))
    (path := tmp_path / "data").write_bytes(content)
    sample = ll.read_sample(path, name.upper())
    assert (sample.tolist(), sample.name, sample.attrs["missing"]) == (as_written.tolist(), name, missing)
    assert ll.read_sample(path, name, transform="diff").tolist() == np.diff(by_time).tolist()


@pytest.mark.parametrize("seed", range(10))
def test_shuffled_series_are_differenced_apart(tmp_path, seed):
    rng, days = np.random.default_rng(seed), pd.date_range("2023-12-20", periods=30)
    wide = pd.DataFrame(rng.laplace(size=(30, 3)), days.rename("day"), ["a", "b", "c"])
    long = wide.melt(var_name="series", ignore_index=False).sample(frac=1, random_state=rng)
    long.to_csv(path := tmp_path / "long.csv", date_format=DATES[seed % len(DATES)])
    with pytest.raises(ValueError, match="by='series'"):
        ll.read_sample(path, transform="diff")
    sample = ll.read_sample(path, transform="diff", by="series")
    assert {name: sample[name].tolist() for name in wide} == wide.diff()[1:].to_dict("list")
