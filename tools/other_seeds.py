"""Count the verdicts that move with the seed: python -m tools.other_seeds 2 3"""

import sys
from io import BytesIO

import pandas as pd

from laplace_lib.notebook.runner import execute, find_notebooks, ledger_csv

from .refresh import PAPERS, ROOT

if __name__ == "__main__":
    committed = pd.read_csv(ROOT / "docs/ledger.csv").verdict
    for seed in sys.argv[1:]:
        notebooks = execute(find_notebooks([str(paper) for paper in PAPERS]), {"seed": seed})
        verdicts = pd.read_csv(BytesIO(ledger_csv(list(notebooks.values())))).verdict
        print(f"Seed {seed}: {(verdicts != committed).sum()} verdicts move.")
        print(pd.crosstab(committed, verdicts, rownames=["committed"], colnames=[f"seed {seed}"]))
