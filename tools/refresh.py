"""Re-execute the committed notebooks in place, and rebuild everything that is made from them."""

import re
from io import BytesIO
from pathlib import Path

import pandas as pd
from nbformat import NotebookNode

import laplace_lib as ll
from laplace_lib._files import write_together
from laplace_lib.command.runner import execute, find_notebooks, ledger_csv, notebook_bytes
from laplace_lib.notebook.ledger import FEWEST_TABLE_CELLS, LARGEST_TABLE_Z, stored_departure
from laplace_lib.notebook.verdicts import OUTCOMES, outcome
from tools import picture

ROOT = Path(__file__).resolve().parent.parent
PAPERS = {
    1: "Puig and Stephens",
    2: "Safavinejad et al.",
    3: "Alizadeh Noughabi",
    4: "Cordeiro and Lemonte",
    5: "Mahmoudvand et al.",
}
MARKER = "<!-- scoreboard -->"
OUTCOME = re.compile(r"\*\*Did it hold\?\*\* (.+)")
ERRATUM = re.compile(
    r"^\*\*\w+ (possible )?(?:misprints?|overstatement|impossible [\w ]+)\.\*\* (.+)$", re.MULTILINE
)
INTRODUCTION = "# Reproduction report\n\n<!-- Written by make refresh from the executed notebooks. -->"
ON_SEEDS = (
    "A simulated table is judged whole, so up to about a hundred of these verdicts move with the seed, most "
    "of them among paper 2's. Its row uses the weighted conjecture alone, in every table."
)
RULES = (ROOT / "tools/judging.md").read_text("utf-8").format(cells=FEWEST_TABLE_CELLS, z=LARGEST_TABLE_Z)


def markdown_table(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.astype(str).to_numpy().tolist()]
    return "\n".join("| " + " | ".join(cell.replace("*", r"\*") for cell in row) + " |" for row in rows)


def scoreboard(ledger: pd.DataFrame, by: str) -> pd.DataFrame:
    """Count the outcomes for each value of the column `by`."""
    outcomes = pd.Series(map(outcome, ledger.verdict, ledger.basis), ledger.index)
    columns = [name for name in OUTCOMES if name != "explained" or name in set(outcomes)]
    counts = pd.crosstab(ledger[by], outcomes).reindex(
        index=ledger[by].unique(), columns=columns, fill_value=0
    )
    counts.loc["All"] = counts.sum()
    counts.columns = [OUTCOMES[name].words.capitalize() for name in columns]
    return counts.rename_axis(by.capitalize()).reset_index()


def _prose(notebook: NotebookNode) -> str:
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def _name_of(number: int, notebooks: dict[str, NotebookNode]) -> str:
    return next(name for name in notebooks if int(name[:2]) == number)


def overview(ledger: pd.DataFrame, notebooks: dict[str, NotebookNode]) -> str:
    """Return the overview in Markdown: each notebook's conclusion, then the counts of verdicts."""
    findings = [
        f"{number}. **{authors}:** {OUTCOME.findall(_prose(notebooks[_name_of(number, notebooks)]))[0]}"
        for number, authors in PAPERS.items()
    ]
    table = scoreboard(ledger.assign(paper=[f"{n}. {PAPERS[n]}" for n in ledger.paper.astype(int)]), "paper")
    counts = ["Their printed numbers come back:", markdown_table(table), ON_SEEDS]
    return "\n\n".join(["\n".join(findings), *counts])


def _causes(rows: pd.DataFrame, basis: str) -> str:
    """List the departures that explain numbers on this basis, each with its count."""
    explained = rows[(rows.verdict == "explained") & (rows.basis == basis)]
    causes = explained.groupby(list(map(stored_departure, explained.note)), sort=False)["item"]
    return "\n".join(f"- {cause}: {len(items)} in {', '.join(items.unique())}." for cause, items in causes)


def _paper_section(number: int, rows: pd.DataFrame, name: str, notebook: NotebookNode) -> list[str]:
    errata = [
        f"- *Possibly:* {erratum}" if hedge else f"- {erratum}"
        for hedge, erratum in ERRATUM.findall(_prose(notebook))
    ]
    differing = rows.loc[rows.verdict == "differs", ["item", "row", "column", "printed", "computed"]]
    differing["computed"] = [f"{float(value):.5g}" if value else "none" for value in differing.computed]
    lists = {
        "Errata": "\n".join(errata),
        "Departures": _causes(rows, "departure"),
        "Conjectures": _causes(rows, "conjecture"),
        "Explained on printed inputs": _causes(rows, "printed_inputs"),
        "Still different": markdown_table(differing.rename(columns=str.capitalize)) if len(differing) else "",
    }
    return [
        f"## {number}. {PAPERS[number]}",
        f"The checks are in the replication record of [notebook {number}](../notebooks/{name}).",
        markdown_table(scoreboard(rows, "item")),
        *(f"**{title}**\n\n{text}" for title, text in lists.items() if text),
    ]


def report(ledger: pd.DataFrame, notebooks: dict[str, NotebookNode]) -> str:
    """Return the text of docs/reproduction.md."""
    parts = [INTRODUCTION, overview(ledger, notebooks), RULES.strip()]
    for number in PAPERS:
        name = _name_of(number, notebooks)
        parts += _paper_section(number, ledger[ledger.paper == str(number)], name, notebooks[name])
    return "\n\n".join(parts) + "\n"


def derived_files(notebooks: dict[str, NotebookNode]) -> dict[Path, bytes]:
    """Return the contents of the files that are made from the executed notebooks, by path."""
    csv = ledger_csv(list(notebooks.values()))
    ledger = pd.read_csv(BytesIO(csv), dtype=str, keep_default_na=False)
    before, _, after = (ROOT / "README.md").read_text("utf-8").split(MARKER)
    return {
        ROOT / "docs/ledger.csv": csv,
        ROOT / "docs/reproduction.md": report(ledger, notebooks).encode(),
        ROOT / "README.md": MARKER.join([before, f"\n\n{overview(ledger, notebooks)}\n\n", after]).encode(),
    }


def main() -> None:
    try:
        ll.datasets.load("inpc")
    except ll.datasets.DataUnavailable as error:
        raise SystemExit(f"The committed notebooks must run on the real data. {error}") from None
    notebooks = execute(find_notebooks(), {})
    files = {ROOT / "notebooks" / name: notebook_bytes(notebook) for name, notebook in notebooks.items()}
    files[ROOT / "docs/yarn.png"] = picture.png()
    write_together(files | derived_files(notebooks))


if __name__ == "__main__":
    main()
