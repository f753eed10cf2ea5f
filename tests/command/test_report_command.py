"""`laplace-notebooks report`: what it writes, what it prints, and what it leaves alone."""

import hashlib
import html
import io
import logging
import re
import shlex
import signal
import sys
from pathlib import Path

import numpy as np
import pytest

from laplace_lib.command.arguments import main
from laplace_lib.gof.statistics import STATISTICS

QUICK = ("--families", "laplace,normal", "--n-resamples", "99")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    handler = signal.getsignal(signal.SIGTERM)
    yield
    signal.signal(signal.SIGTERM, handler)
    logging.disable(logging.NOTSET)


def simulated(name="data.csv", seed=0, column="size"):
    values = np.exp(np.random.default_rng(seed).laplace(size=60) / 9)
    days = np.datetime64("2020-01-01") + np.arange(60)
    rows = [f"{day},{'東西'[i % 2]},{value:.6f}" for i, (day, value) in enumerate(zip(days, values))]
    Path(name).write_text("\n".join([f"date,place,{column}", *rows, "2020-03-01,東,NA"]), "utf-8")
    return name


def pages():
    return sorted(path.name for path in Path().glob("*.html"))


def test_the_page_says_where_it_came_from_and_its_command_repeats_it(tmp_path, capsys):
    name = simulated("my data.csv", column="it's size")
    assert main(["report", str(tmp_path / name), "--column", "it's size", "--transform", "log", *QUICK]) == 0
    (page,) = pages()
    first = Path(page).read_bytes()
    text = html.unescape(first.decode())
    assert page == "my_data_it_s_size_log_report.html" and str(tmp_path) not in text
    for fact in (
        hashlib.sha256(Path(name).read_bytes()).hexdigest(),
        "2020-01-01 to 2020-02-29",
        "1 missing",
    ):
        assert fact in text
    headings = ["The answer", "What to use", "Pictures", "The ranking", "Provenance"]
    assert re.findall("<h2>(.*)</h2>", text) == headings
    assert re.search('class="answer"><p><strong>(.*)</strong>', text)[1] in capsys.readouterr().out
    assert main(shlex.split(re.search(">laplace-notebooks (.*)</pre>", text)[1])) == 0
    assert pages() == [page] and Path(page).read_bytes() == first


def test_only_its_own_unedited_page_on_the_same_data_is_replaced():
    Path("data_report.html").write_text("mine")
    for seed in (0, 0, 1):
        assert main(["report", simulated(seed=seed), *QUICK]) == 0
    assert pages() == ["data_report.html", "data_report_2.html", "data_report_3.html"]
    edited = Path("data_report_3.html")
    edited.write_bytes(edited.read_bytes().replace(b"The answer", b"Our answer"))
    assert main(["report", "data.csv", *QUICK]) == 0
    assert b"Our answer" in edited.read_bytes() and Path("data_report.html").read_text() == "mine"
    assert main(["report", "data.csv", *QUICK, "--out", "data_report.html"]) == 0
    assert Path("data_report.html").read_text("utf-8").startswith("<!DOCTYPE html>")
    assert main(["report", "data.csv", *QUICK, "--out", "new/"]) == 0
    assert Path("new/data_report.html").is_file()


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["nothing.csv"], "nothing.csv"),
        (["data.csv", "--out", "./data.csv"], "the data file itself"),
        (["data.csv", "--out", "data.csv/page.html"], "which is a file"),
        (["data.csv", "--column", "weight"], "weight"),
        (["data.csv", "--level", "five"], "level must be"),
        (["data.csv", "--families", "weibull"], "Unknown family"),
    ],
)
def test_a_mistake_gives_one_line_and_writes_nothing(arguments, message, capsys):
    before = Path(simulated()).read_bytes()
    assert main(["report", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line and not pages() and Path("data.csv").read_bytes() == before


@pytest.mark.parametrize("statistic", ["dlo", "da", "symmetry"])
def test_a_statistic_for_one_family_works_with_that_family_alone(statistic, capsys):
    command = ["report", simulated(), "--statistic", statistic, "--n-resamples", "99"]
    for others in ([], ["--families", "laplace,normal"]):
        assert main([*command, *others]) == 1
        assert f"{statistic!r} is for the laplace family only" in capsys.readouterr().err
    assert not pages()
    assert main([*command, "--families", "laplace"]) == 0
    assert STATISTICS[statistic].label in html.unescape(Path("data_report.html").read_text("utf-8"))


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_groups_and_progress_print_in_any_encoding(encoding, monkeypatch):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", err)
    monkeypatch.setattr("laplace_lib.simulation.PATIENCE", 0)
    assert main(["report", simulated(column="μ"), "--by", "place", *QUICK]) == 0
    assert b"'mu'" in out.buffer.getvalue() and rb"Group '\u6771'" in out.buffer.getvalue()
    assert b"Testing" in err.buffer.getvalue()
    assert "Group 1, “東”" in Path("data_place_report.html").read_text("utf-8")


def test_the_euro_needs_its_returns(reference, capsys):
    prices = str(reference("inputs") / "fred_usd_per_eur.csv")
    assert main(["report", prices]) == 0
    assert "No model can be judged" in capsys.readouterr().out
    assert main(["report", prices, "--transform", "log_diff"]) == 0
    assert "None is clearly ahead: AIC cannot tell the generalised normal" in capsys.readouterr().out
    assert len(pages()) == 2
