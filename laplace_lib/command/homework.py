"""`laplace-notebooks homework`: an nbgrader course, on simulated samples that depend on a seed.

Each assignment is a notebook in nbgrader's format. Its cells with the tag `teacher` define
`make_mystery(rng)`, which returns the sample and a dict of answers. Those cells stay out of the course,
and each `{{name}}` in the others is replaced by the answer of that name.
"""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._checks import whole_number
from .._files import bundled, write_together
from .runner import notebook_bytes, read_notebook, tags

CONFIG = "nbgrader_config.py"
SAMPLE = "simulated_sample.csv"
GUESSABLE_BELOW = 10**12
# In code the placeholder stands in quotes, so that the notebook is valid Python before it is filled in.
PLACEHOLDER = {"code": re.compile(r'"\{\{(\w+)\}\}"'), "markdown": re.compile(r"\{\{(\w+)\}\}")}


class Assignment(NamedTuple):
    """The contents of an assignment's two files."""

    notebook: bytes
    sample: bytes


def find_assignments() -> list[Path]:
    return sorted(bundled("homework").glob("*.ipynb"))


def make_assignment(template: Path, seed: int) -> Assignment:
    """Draw the assignment's sample, and write its answers into the hidden tests and the model answer."""
    notebook = read_notebook(template)
    namespace: dict[str, Any] = {}
    for cell in notebook.cells:
        if "teacher" in tags(cell) and cell.cell_type == "code":
            exec(compile(cell.source, template.name, "exec"), namespace)
    if "make_mystery" not in namespace:
        raise ValueError(f"{template} has no cell with the tag 'teacher' that defines make_mystery.")
    values, answers = namespace["make_mystery"](np.random.default_rng([*template.stem.encode(), seed]))

    def answer(placeholder: re.Match[str]) -> str:
        if placeholder[1] not in answers:
            raise ValueError(f"{template} asks for {placeholder[1]!r}, which make_mystery does not return.")
        value = np.asarray(answers[placeholder[1]]).tolist()
        return repr(value) if placeholder.re is PLACEHOLDER["code"] else str(value)

    notebook.cells = [cell for cell in notebook.cells if "teacher" not in tags(cell)]
    for cell in notebook.cells:
        if cell.cell_type in PLACEHOLDER:
            cell.source = PLACEHOLDER[cell.cell_type].sub(answer, cell.source)
    lines = ["simulated_value", *(repr(float(value)) for value in values)]
    return Assignment(notebook_bytes(notebook), "".join(f"{line}\n" for line in lines).encode())


def _is_there(path: Path) -> bool:
    return path.exists() or path.is_symlink()


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes().splitlines() == content.splitlines()


def _refuse_a_mixture(folder: Path, name: str, assignment: Assignment) -> None:
    """Raise unless all that the course has of this assignment belongs to the same sample."""
    source = folder / "source" / name
    expected = {stage / SAMPLE: assignment.sample for stage in (source, folder / "release" / name)}
    if not _is_there(source / SAMPLE):  # beside the right sample, a notebook that differs was edited
        expected[source / f"{name}.ipynb"] = assignment.notebook
    for path, content in expected.items():
        if _is_there(path) and not _holds(path, content):
            raise ValueError(
                f"{path} is not what this seed gives: it comes from another seed, or was changed. "
                "Nothing was written; choose a new folder."
            )


def write_course(folder: Path, seed: int) -> None:
    """Write the course into a folder, and keep any file that is already there."""
    seed = whole_number(seed, "--seed", 0)
    if _is_there(folder) and not folder.is_dir():
        raise ValueError(f"{folder} is not a folder.")
    files = {folder / CONFIG: (bundled("homework") / CONFIG).read_bytes()}
    for template in find_assignments():
        assignment = make_assignment(template, seed)
        _refuse_a_mixture(folder, template.stem, assignment)
        files[folder / "source" / template.stem / SAMPLE] = assignment.sample
        files[folder / "source" / template.stem / template.name] = assignment.notebook
    for path in list(filter(_is_there, files)):
        print(f"Kept {path}: it is already there.")
        if path.name == CONFIG and not _holds(path, files[path]):
            print(f"It differs from {bundled('homework') / CONFIG}, whose rules protect the marks.")
            print("To get them, copy that file over it, and repeat any settings of your own.")
        del files[path]
    write_together(files)
    print(f"Wrote {sum(path.suffix == '.ipynb' for path in files)} assignments to {folder / 'source'}.")
    print("They are for practice: their solutions are public, under any seed. Hand out only release/,")
    print("which `nbgrader generate_assignment NAME` makes when it is run in the course's folder.")
    if seed < GUESSABLE_BELOW:
        print("A small seed can be guessed by trying each in turn. For a class, take 20 random digits.")
