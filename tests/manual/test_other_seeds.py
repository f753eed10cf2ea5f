"""Counting the verdicts that move with the seed."""

from laplace_lib.command.runner import find_notebooks, read_notebook
from tools.other_seeds import ledger_of, moved


def test_rows_are_matched_by_their_place_in_the_paper():
    committed = ledger_of([read_notebook(path) for path in find_notebooks(["02"])])
    other = committed.assign(computed="0")
    assert moved(committed, other[::-1]).empty

    other.loc[0, "verdict"] = "differs"
    other.loc[1, "basis"] = "departure"
    changes = moved(committed, other.drop(2)[::-1])
    assert sorted(changes.printed) == sorted(committed.printed[:3])
