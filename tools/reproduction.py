"""The reproduction report, and its overview for the README."""

import re
from pathlib import Path

import pandas as pd

from laplace_lib.notebook.ledger import FEWEST_TABLE_CELLS, LARGEST_TABLE_Z
from laplace_lib.notebook.verdicts import OUTCOMES, outcome

from .exhibits import ON_VERDICTS, Paper, listing, tally

CONCLUSION = re.compile(r"\*\*Did it hold\?\*\* (.+)")
ERRATUM = re.compile(
    r"^\*\*\w+ (possible )?(?:misprints?|overstatement|impossible [\w ]+)\.\*\* (.+)$", re.MULTILINE
)
INTRODUCTION = "# Reproduction report\n\n<!-- Written by make refresh from the executed notebooks. -->"
JUDGING = Path(__file__).with_name("judging.md")


def markdown_table(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.astype(str).to_numpy().tolist()]
    return "\n".join("| " + " | ".join(row) + " |" for row in rows)


def scoreboard(papers: list[Paper]) -> pd.DataFrame:
    """Count each paper's printed numbers by outcome."""
    ledger = pd.concat([paper.rows for paper in papers], ignore_index=True)
    outcomes = pd.Series(map(outcome, ledger.verdict, ledger.basis))
    columns = [name for name in OUTCOMES if name in set(outcomes)]
    counts = pd.crosstab(ledger.paper, outcomes)[columns]
    counts.loc["All"] = counts.sum()
    counts.columns = [OUTCOMES[name].words.capitalize() for name in columns]
    return counts.rename_axis("Paper").reset_index()


def overview(papers: list[Paper], folder: str, figures: str) -> str:
    """Count the exhibits, and list the tables and examples that differ. The paths are those of the links."""
    differences = [
        f"- [Paper {paper.number}, {each.name}]({folder}/{paper.file}{each.anchor}): {each.difference}"
        for paper in papers
        for each in paper.exhibits
        if each.difference
    ]
    counts = tally(papers).replace(" figures:**", f" [figures]({figures}):**")
    return "\n\n".join(["What came back:", counts, "Where numbers differ:", "\n".join(differences)])


def _paper_section(paper: Paper) -> list[str]:
    prose = "\n".join(cell.source for cell in paper.notebook.cells if cell.cell_type == "markdown")
    page = f"../notebooks/{paper.file}"
    errata = "\n".join(
        f"- *Possibly:* {erratum}" if hedge else f"- {erratum}" for hedge, erratum in ERRATUM.findall(prose)
    )
    return [
        f"## {paper.number}. {paper.authors}",
        CONCLUSION.findall(prose)[0].replace("](#", f"]({page}#"),
        listing(paper, page),
        "**Errata**",
        errata.replace("](#", f"]({page}#"),
    ]


def report(papers: list[Paper]) -> str:
    """Return the text of docs/reproduction.md."""
    parts = [INTRODUCTION, overview(papers, folder="../notebooks", figures="figures.md"), ON_VERDICTS]
    for paper in papers:
        parts += _paper_section(paper)
    counts = markdown_table(scoreboard(papers))
    parts.append(
        JUDGING.read_text("utf-8").format(cells=FEWEST_TABLE_CELLS, z=LARGEST_TABLE_Z, counts=counts)
    )
    return "\n\n".join(parts)
