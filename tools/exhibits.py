"""The papers' exhibits, from docs/exhibits, with what the ledger says of each."""

import re
import tomllib
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path

import pandas as pd
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from laplace_lib.command.runner import ledger_csv, tags
from laplace_lib.notebook.verdicts import outcome

FOLDER = Path(__file__).resolve().parent.parent / "docs/exhibits"
KINDS = {"figure": "figures", "table": "tables", "example": "examples", "result": "theorems and formulas"}
# Each outcome, as a row of a list gives it and as it is counted.
OUTCOMES = {
    "redrawn": ("Redrawn", "redrawn"),
    "simulated": ("On simulated data", "redrawn on simulated data"),
    "as_described": ("Yes", "as described"),
    "data": ("Shown", "shown as data"),
    "printed_inputs": ("From printed inputs", "from printed inputs"),
    "departure": ("After a change", "after a stated change"),
    "conjecture": ("By conjecture", "by conjecture"),
    "borderline": ("Borderline", "borderline"),
    "in_part": ("In part", "in part"),
    "differs": ("No", "not"),
    "not_checkable": ("Not checkable", "not checkable"),
}
MISSES = ("in_part", "differs")
ON_FIGURES = (
    "We had the papers as text alone, so we drew each figure from its caption and the words about it."
)
ON_VERDICTS = (
    "A *conjecture* is our guess at a step that the paper does not state. "
    "A *borderline* table passes or fails with the seed."
)


@dataclass
class Exhibit:
    """A numbered figure, table, example or theorem, or a section's formulas."""

    name: str
    kind: str
    holds: str
    finding: str
    heading: str = ""  # in the record; by default the name
    items: list[str] = field(default_factory=list)  # of the ledger
    outcome: str = ""  # by default the ledger's
    difference: str = ""  # if it is off as described: by how much, and whether the conclusion changes

    @property
    def anchor(self) -> str:
        return "#" + (self.heading or self.name).replace(" ", "-")


@dataclass
class Paper:
    number: int
    authors: str
    exhibits: list[Exhibit]
    file: str
    notebook: NotebookNode
    rows: pd.DataFrame  # of the ledger


def ledger_of(notebooks: list[NotebookNode]) -> pd.DataFrame:
    return pd.read_csv(BytesIO(ledger_csv(notebooks)), dtype=str, keep_default_na=False)


def ledger_outcome(rows: pd.DataFrame) -> str:
    """Sum up an exhibit's numbers by the weakest among them."""
    found = pd.Series(map(outcome, rows.verdict, rows.basis))
    if (found == "not_checkable").mean() > 0.5:
        return "not_checkable"
    if "differs" in set(found):
        return "differs" if (found == "differs").all() else "in_part"
    return next(
        each for each in ("conjecture", "departure", "printed_inputs", "as_described") if each in set(found)
    )


def read_paper(file: str, notebook: NotebookNode) -> Paper:
    """Read the list that belongs to an executed notebook, and fill in the outcomes from its ledger."""
    number = int(file[:2])
    content = tomllib.loads((FOLDER / f"paper{number}.toml").read_text("utf-8"))
    exhibits = [Exhibit(**fields) for fields in content["exhibit"]]
    rows = ledger_of([notebook])
    for exhibit in exhibits:
        exhibit.outcome = exhibit.outcome or ledger_outcome(rows[rows["item"].isin(exhibit.items)])
    return Paper(number, content["authors"], exhibits, file, notebook, rows)


def listing(paper: Paper, notebook: str = "") -> str:
    """Return the list as a Markdown table, with links into `notebook`, or into the page itself."""
    lines = ["| In the paper | Did it come back? |", "|---|---|"]
    for each in paper.exhibits:
        words, _ = OUTCOMES[each.outcome]
        lines.append(
            f"| [{each.name}]({notebook}{each.anchor}): {each.holds} | **{words}.** {each.finding} |"
        )
    return "\n".join(lines)


def put_list_into(paper: Paper) -> None:
    """Write the list below the notebook's opening, in place of any earlier one."""
    notebook = paper.notebook
    opening = "Each link leads into the replication record; if JupyterLab is still drawing, click again."
    if any(each.outcome in ("conjecture", "borderline") for each in paper.exhibits):
        opening += f" {ON_VERDICTS}"
    if any(each.kind == "figure" for each in paper.exhibits):
        opening += f" {ON_FIGURES}"
    text = f"## List of exhibits\n\n{opening}\n\n{listing(paper)}"
    notebook.cells = [cell for cell in notebook.cells if "exhibits" not in tags(cell)]
    listed = new_markdown_cell(text, id="exhibits", metadata={"tags": ["exhibits", "with-record"]})
    notebook.cells.insert(1, listed)


def tally(papers: list[Paper]) -> str:
    """Count the exhibits of each kind by outcome, as a Markdown list."""
    lines = []
    for kind, plural in KINDS.items():
        outcomes = [each.outcome for paper in papers for each in paper.exhibits if each.kind == kind]
        counts = [f"{outcomes.count(key)} {words}" for key, (_, words) in OUTCOMES.items() if key in outcomes]
        lines.append(f"- **{len(outcomes)} {plural}:** {', '.join(counts)}.")
    return "\n".join(lines)


def section_of(notebook: NotebookNode, exhibit: Exhibit) -> list[NotebookNode]:
    """Return the cells from an exhibit's heading to the next heading."""
    heading = re.compile(rf"^#+ {re.escape(exhibit.heading or exhibit.name)}$", re.MULTILINE)
    prose = {place: cell.source for place, cell in enumerate(notebook.cells) if cell.cell_type == "markdown"}
    starts = [place for place, text in prose.items() if heading.search(text)]
    if len(starts) != 1:
        raise ValueError(f"{len(starts)} headings, and not one, are spelled {exhibit.anchor}.")
    later = [place for place, text in prose.items() if place > starts[0] and re.match("#{2,3} ", text)]
    return notebook.cells[starts[0] : min(later, default=None)]
