"""Frequency tables: `counts`, and the note where it was not given."""

import numpy as np
import pandas as pd
import pytest

import laplace_lib as ll
from laplace_lib.notebook.parameters import settle
from laplace_lib.notebook.samples import read_data
from laplace_lib.reading.groups import read_groups

TABLE = "size,count\n3,2\n1,1\n2,0\n5,3\n4,1\n"
SAMPLE = [1, 3, 3, 4, 5, 5, 5]


def notes(sample):
    return " ".join(sample.attrs["notes"])


@pytest.mark.parametrize("seed", range(20))
def test_tabulating_and_reading_gives_the_sorted_sample(write, seed):
    rng = np.random.default_rng(seed)
    x = pd.Series(rng.laplace(5, 2, rng.integers(30, 3000)).round(seed % 2), name="size")
    path = write(x.value_counts().to_csv())
    read = ll.read_sample(path, counts="count")
    pd.testing.assert_series_equal(read, x.sort_values(ignore_index=True))
    assert read.attrs["tabulated"] is True
    unaware = ll.read_sample(path, "size")
    assert "counts='count'" in notes(unaware) and "tabulated" not in unaware.attrs


@pytest.mark.parametrize(
    "content, options, expected",
    [
        (TABLE + "Total,7\n", {}, {1: 1, 3: 2, 4: 1, 5: 3}),
        (TABLE + ",7\n", {}, {1: 1, 3: 2, 4: 1, 5: 3}),
        ("g,size,count\na,1,2\na,2,3\na,Total,5\nb,1,4\nb,3,1\nb,Total,5\n", {}, {1: 6, 2: 3, 3: 1}),
        ("g,size,count\na,1,2\na,2,3\na total,,5\nb,1,4\nb,3,1\nb total,,5\n", {}, {1: 6, 2: 3, 3: 1}),
        ('size,count\n1,"1,234"\n2,5\n3,"2,000"\n', {}, {1: 1234, 2: 5, 3: 2000}),
        ("size;count\n1,5;1.234\n2;5\n3;2 000\n", {}, {1.5: 1234, 2: 5, 3: 2000}),
        ("size,count\n1,2.0\n2,1e2\n3,99\n", {"missing": 99}, {1: 2, 2: 100, 3: 99}),
        ("size,count\n1900,2\n1950,5\n2000,1\n", {}, {1900: 2, 1950: 5, 2000: 1}),
        ("size,count\n0,0\n1,2\n-999,0\n", {"transform": "log"}, {0: 2}),
        ("date,size,count\n2024-01-01,2,3\n2024-01-01,1,2\n2024-01-02,2,1\n", {}, {1: 2, 2: 4}),
        # Neither a value nor a count is a total because it happens to be the sum of the others.
        (
            "g,size,count\na,1,5\nb,2,1\nc,3,1\nd,4,1\ne,5,1\nf,15,1\n",
            {},
            {1: 5, 2: 1, 3: 1, 4: 1, 5: 1, 15: 1},
        ),
    ],
)
@pytest.mark.filterwarnings("error")
def test_forms_of_a_table(write, content, options, expected):
    x = ll.read_sample(write(content), counts="count", **options)
    assert x.value_counts().to_dict() == expected
    assert x.attrs["missing"] == 0


def test_a_workbook(tmp_path):
    path = tmp_path / "table.xlsx"
    pd.DataFrame({"n": [1200, 0, 2], "size": [2.5, 1, 0.5]}).to_excel(path, index=False)
    assert ll.read_sample(path, counts="N").tolist() == [0.5] * 2 + [2.5] * 1200


def test_groups_keep_their_order_and_are_sorted_within(write):
    path = write("site,size,count\nb,7,4\na,2,3\nb,6,2\na,1,2\na,NA,3\n")
    x = ll.read_sample(path, by="site", counts="count")
    assert x.tolist() == [6, 6, 7, 7, 7, 7, 1, 1, 2, 2, 2]
    assert x.attrs["tabulated"] and x["a"].attrs["tabulated"]
    reading = read_groups(path, by="site", counts="count")
    assert [each.attrs["tabulated"] for each in reading.groups.values()] == [True, True]
    assert reading.notes[0] == "Read 11 values of 'size' from 'download'; 3 missing."


def test_a_count_without_a_value_is_that_many_missing(write):
    x = ll.read_sample(write(TABLE + "NA,4\n-9,2\nNA,NA\n"), counts="count", missing=-9)
    assert x.tolist() == SAMPLE
    assert x.attrs["missing"] == 6 and "line 7" in notes(x)


def test_a_suspect_code_is_told_with_its_count(write):
    with pytest.warns(UserWarning, match="999 occurs 4 times"):
        ll.read_sample(write(TABLE + "999,4\n"), counts="count")


@pytest.mark.parametrize(
    "content, options, cause",
    [
        (TABLE + "6,-1\n", {}, "Line 7 .*negative"),
        (TABLE + "6,2.5\n", {}, "Line 7 .*fractional"),
        (TABLE + "6,1e15\n", {}, "Line 7 .*limit"),
        (TABLE + "6,1e308\n7,1e308\n", {}, "Line 7 .*limit"),
        (TABLE + "6,6000000\n7,6000000\n", {}, "Line 8 .*limit"),
        (TABLE + "6,\n", {}, "Line 7 .*no count"),
        (TABLE + "6\n", {}, "Line 7 .*no count"),
        (TABLE + "6,many\n", {}, "Line 7 holds 'many'"),
        (TABLE + "6 or more,2\n", {}, "Line 7 holds '6 or more'"),
        (TABLE.replace("3,2", "under 1,2"), {}, "Line 2 holds 'under 1'"),
        ("size,count\n1,40%\n2,60%\n", {}, "percentages"),
        ("size,count\n1,0\n2,0\n", {}, "count 0"),
        (TABLE, {"transform": "diff"}, "no order in time.*diff"),
        (TABLE, {"transform": "log_diff"}, "no order in time.*log_diff"),
        (TABLE, {"time": "size"}, "no order in time"),
        (TABLE, {"column": "count"}, "counts and column both"),
        (TABLE, {"by": "count"}, "by and counts both"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_refusals(write, content, options, cause):
    with pytest.raises(ValueError, match=cause):
        ll.read_sample(write(content), counts="count", **options)


@pytest.mark.parametrize(
    "content, column, noted",
    [
        (TABLE, "count", True),
        ("size,count,share\n1,2,.2\n2,5,.5\n3,3,.3\nTotal,10,1\n", "size", True),
        ("g,size,count\na,1,2\na,2,5\na,3,1\nb,1,4\nb,2,4\nb,3,9\n", "size", True),
        ("size,count\n1,2\n2,5\n1,3\n4,3\n", "size", False),
        ("size,count\n1,2.5\n2,5\n3,3\n4,3\n", "size", False),
        ("n,size\n1,2.5\n2,5\n3,3\n4,3.5\n", "size", False),
        ("size,volume\n1,200\n2,500\n3,300\n4,100\n", "size", False),
        ("date,size,count\n2024-01-01,1,2\n2024-01-02,2,5\n2024-01-03,3,3\n", "size", False),
        ("week,count\n1,2\n2,5\n3,3\n4,3\n", "count", False),
        ("id,count\n1,2\n2,5\n3,3\n4,3\n", "count", False),
        ("study,size,n\na,1.5,20\nb,0.5,51\nc,2.5,33\nd,1.1,12\n", "size", False),
    ],
)
def test_the_note_on_frequencies(write, content, column, noted):
    said = notes(ll.read_sample(write(content), column))
    assert "column='size' and counts='count'" in said if noted else "counts" not in said


def test_a_notebook_reads_counts_if_it_names_the_knob(write):
    namespace = {"seed": 1, "level": 0.05, "n_resamples": 99, "n_jobs": 1}
    namespace |= {"data": write(TABLE), "column": "size", "counts": "count"}
    assert read_data(settle(namespace, ["counts"]))[0][""].tolist() == SAMPLE
    assert read_data(settle(namespace, []))[0][""].tolist() == [3, 1, 2, 5, 4]
