"""Measurements behind docs/performance.md and docs/calibration.md. Each module prints Markdown tables."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Set before NumPy loads: the ratios are for one core.
os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))


def heading(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def euro_prices() -> Path:
    """FRED's daily dollars per euro, which maintainers keep beside LAPLACE_DATA_DIR."""
    path = Path(os.environ.get("LAPLACE_DATA_DIR", "data")).resolve().parent / "inputs/fred_usd_per_eur.csv"
    if not path.is_file():
        raise SystemExit(f"This benchmark needs the euro's daily prices in {path}.")
    return path
