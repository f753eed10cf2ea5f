"""Count the verdicts that move with the seed: python -m tools.other_seeds 2 3 [--papers 2]"""

import argparse

import pandas as pd

from laplace_lib.command.parts import read_parts
from laplace_lib.command.runner import execute_all, find_notebooks, read_notebook

from .exhibits import ledger_of
from .refresh import PAPERS

KEY = ["paper", "item", "row", "column"]


def moved(committed: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of two ledgers whose verdict or basis differs, side by side."""
    both = committed.merge(other, "outer", KEY, suffixes=("", "_now"), validate="one_to_one")
    return both[(both.verdict != both.verdict_now) | (both.basis != both.basis_now)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="+", type=int)
    parser.add_argument("--papers", nargs="+", type=int, choices=PAPERS, default=PAPERS)
    arguments = parser.parse_args()
    paths = find_notebooks([str(paper) for paper in arguments.papers])
    committed = ledger_of([read_notebook(path) for path in paths])
    for seed in arguments.seeds:
        records = execute_all(read_parts(paths, ["record"]), {"seed": seed})
        changes = moved(committed, ledger_of(list(records.values())))
        print(f"Seed {seed}: {len(changes)} of {len(committed)} verdicts move.")
        if len(changes):
            counts = changes.value_counts(["paper", "item", "verdict", "verdict_now"], dropna=False)
            print(counts.sort_index().to_string())


if __name__ == "__main__":
    main()
