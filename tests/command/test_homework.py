"""`laplace-notebooks homework`: the files that it writes, and what the real nbgrader makes of them."""

import copy
import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from homework_answers import MISTAKES, SHORTCUTS
from nbformat.v4 import new_code_cell, new_notebook

from laplace_lib.command import homework
from laplace_lib.command.arguments import main
from laplace_lib.command.homework import CONFIG, SAMPLE, find_assignments, make_assignment, write_course

TEMPLATES = find_assignments()
NAMES = [path.stem for path in TEMPLATES]
FIRST = NAMES[0]
GRADED = NAMES if "LAPLACE_HOMEWORK_SEEDS" in os.environ else [FIRST]
SEED = 73194628501937465028
# For each assignment, the words by which its model answer gives one verdict or the other.
VERDICTS = [
    ("We reject", "We do not reject"),
    ("we reject", "we do not reject"),
    ("we reject", "we do not reject"),
    ("The beta Laplace leads", "The Laplace leads"),
    ("beyond the limits", "within the limits"),
    ("is rejected", "is not rejected"),
]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def cells_of(assignment):
    return {cell.id: cell for cell in nbformat.reads(assignment.notebook.decode(), 4).cells}


def nbgrader(folder, *arguments):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # nbgrader runs alembic by name
    command = [sys.executable, "-m", "nbgrader", *arguments]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    write_course(folder, SEED)
    return folder


@pytest.fixture(scope="module", params=GRADED)
def released(request, course, tmp_path_factory):
    """An assignment's name, and a copy of the course in which nbgrader has released it."""
    pytest.importorskip("nbgrader")
    folder = shutil.copytree(course, tmp_path_factory.mktemp("released") / "course")
    nbgrader(folder, "generate_assignment", request.param)
    return request.param, folder


@pytest.fixture
def two_assignments(monkeypatch):
    """Two are enough to mix, and quicker than six."""
    monkeypatch.setattr(homework, "find_assignments", lambda: TEMPLATES[:2])


def test_there_is_an_assignment_for_each_lesson_and_the_machine_gives_most_points(course):
    assert [name[:3] for name in NAMES] == [f"hw{number}" for number in range(1, 7)]
    assert len(contents(course)) == 1 + 2 * 6
    for name in NAMES:
        notebook = nbformat.read(course / "source" / name / f"{name}.ipynb", 4)
        nbformat.validate(notebook)
        graded = [cell for cell in notebook.cells if cell.metadata.nbgrader.grade]
        by_hand = [cell for cell in graded if cell.metadata.nbgrader.solution]
        by_machine = [cell for cell in graded if not cell.metadata.nbgrader.solution]
        assert sum(cell.metadata.nbgrader.points for cell in by_machine) == 7
        assert sum(cell.metadata.nbgrader.points for cell in by_hand) == 3
        assert all("### BEGIN HIDDEN TESTS" in cell.source for cell in by_machine)
        assert all(cell.source.startswith("**Model answer") for cell in by_hand)
        assert not any(re.search(r"\{\{\w+\}\}|make_mystery", cell.source) for cell in notebook.cells)


@pytest.mark.parametrize("template, verdicts", list(zip(TEMPLATES, VERDICTS, strict=True)), ids=NAMES)
def test_samples_and_conclusions_vary_with_the_seed(template, verdicts):
    samples = []
    seen = set()
    for seed in range(12):
        assignment = make_assignment(template, seed)
        samples.append(assignment.sample)
        (verdict,) = [each for each in verdicts if each in cells_of(assignment)["conclusion"].source]
        seen.add(verdict)
        if len(seen) == 2:
            break
    assert seen == set(verdicts)
    assert len(set(samples)) == len(samples)


def test_a_second_call_keeps_edits_and_restores_what_is_missing(tmp_path, two_assignments, capsys):
    (tmp_path / CONFIG).write_text("# the teacher's own")
    write_course(tmp_path, 1)
    (tmp_path / "source" / FIRST / f"{FIRST}.ipynb").write_text("edited")
    before = contents(tmp_path)
    shutil.rmtree(tmp_path / "source" / NAMES[1])
    write_course(tmp_path, 1)
    assert contents(tmp_path) == before
    assert (tmp_path / CONFIG).read_text() == "# the teacher's own"
    printed = capsys.readouterr().out
    assert f"Kept {tmp_path / 'source' / FIRST / FIRST}.ipynb" in printed
    assert "whose rules protect the marks" in printed


@pytest.mark.parametrize("left", ["both", "sample", "notebook", "release"])
def test_another_seed_never_mixes_with_what_is_there(tmp_path, two_assignments, left):
    write_course(tmp_path, 1)
    shutil.rmtree(tmp_path / "source" / FIRST)
    second = tmp_path / "source" / NAMES[1]
    if left == "sample":
        (second / f"{second.name}.ipynb").unlink()
    elif left == "notebook":
        (second / SAMPLE).unlink()
    elif left == "release":
        (tmp_path / "source").rename(tmp_path / "release")
    before = contents(tmp_path)
    with pytest.raises(ValueError, match="another seed.*Nothing was written"):
        write_course(tmp_path, 2)
    assert contents(tmp_path) == before


def test_the_command_needs_no_nbgrader_and_warns_of_a_small_seed(
    tmp_path, two_assignments, monkeypatch, capsys
):
    monkeypatch.setitem(sys.modules, "nbgrader", None)
    for seed, warned in [(7, True), (SEED, False)]:
        assert main(["homework", str(tmp_path / str(seed)), "--seed", str(seed)]) == 0
        assert ("can be guessed" in capsys.readouterr().out) == warned


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(ValueError, match="is not a folder"):
        write_course(tmp_path / "notes", 1)


@pytest.mark.parametrize(
    "source, message",
    [("", "defines make_mystery"), ("def make_mystery(rng): return [1], {}", "asks for 'mean'")],
)
def test_a_slip_in_an_edited_assignment_is_named(tmp_path, source, message):
    cells = [new_code_cell(source, metadata={"tags": ["teacher"]}), new_code_cell('"{{mean}}"')]
    nbformat.write(new_notebook(cells=cells), tmp_path / "own.ipynb")
    with pytest.raises(ValueError, match=message):
        make_assignment(tmp_path / "own.ipynb", 1)


@pytest.mark.parametrize("template", TEMPLATES, ids=NAMES)
def test_answers_stand_only_where_nbgrader_removes_them(template):
    for cell in nbformat.read(template, 4).cells:
        assert not cell.get("outputs")
        if "teacher" not in cell.metadata.get("tags", []) and cell.id != "conclusion":
            visible = re.sub(r"(?s)### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS", "", cell.source)
            assert not re.search(r"\{\{\w+\}\}", visible)


def test_the_release_tells_nothing_of_the_seed_but_the_sample(course, released, tmp_path, monkeypatch):
    """If two seeds release the same notebook, byte for byte, it holds no seed, law or answer."""
    name, folder = released
    monkeypatch.setattr(homework, "find_assignments", lambda: [TEMPLATES[NAMES.index(name)]])
    write_course(tmp_path, SEED + 1)
    nbgrader(tmp_path, "generate_assignment", name)
    ours, other = (contents(each / "release" / name) for each in (folder, tmp_path))
    assert set(ours) == {SAMPLE, f"{name}.ipynb"}
    assert ours[f"{name}.ipynb"] == other[f"{name}.ipynb"]
    assert ours[SAMPLE] != other[SAMPLE]
    assert not re.search(rb"Model answer|HIDDEN|SOLUTION|make_mystery|was drawn", ours[f"{name}.ipynb"])
    assert b"The sample is simulated" in ours[f"{name}.ipynb"]
    header, *values = ours[SAMPLE].decode().splitlines()
    assert header == "simulated_value"
    assert np.isfinite(np.array(values, dtype=float)).all()
    assert not any(str(SEED).encode() in data for data in contents(course).values())


def tamper(notebook):
    """Do to a blank notebook all that might pass for a test without an error."""
    cells = {cell.id: cell for cell in notebook.cells}
    for task in range(1, 5):
        cells[f"test-{task}"].metadata.tags = ["skip-execution", "raises-exception"]
    cells["test-1"].outputs = [nbformat.v4.new_output("execute_result", {"text/plain": "2"})]
    cells["test-1"].source = "pass"
    cells["test-2"].cell_type = "raw"
    cells["test-3"].metadata.nbgrader.update(solution=True, points=99, schema_version=99)
    cells["test-4"].metadata.nbgrader = "none"
    cells["answer-1"].metadata.nbgrader.update(grade=True, points=5, grade_id=["test_1"])
    cells["answer-2"].metadata.nbgrader = {}
    cells["conclusion"].metadata.nbgrader.checksum = "0"
    cells["task-1"].id = "test-1"
    notebook.cells.reverse()
    notebook.metadata = {"kernelspec": {"name": "absent"}, "language_info": 3}


def muddle(notebook, blank):
    """Copy, delete, move and add cells in a solved notebook, as a student might."""
    cells = {cell.id: cell for cell in notebook.cells}

    def paste(cell, behind):
        pasted = copy.deepcopy(cell)
        pasted.id = f"copy-{len(notebook.cells)}"
        notebook.cells.insert(notebook.cells.index(cells[behind]) + 1, pasted)

    stubs = {cell.id: cell for cell in blank.cells}
    paste(cells["test-1"], "test-1")
    paste(stubs["answer-1"], "answer-1")
    paste(cells["answer-2"], "conclusion")
    cells["answer-2"].source = stubs["answer-2"].source
    second = re.match(r"def (\w+)", stubs["answer-2"].source)[1]
    cells["answer-3"].update(id="lost", metadata={}, source=f"{second}\n{cells['answer-3'].source}")
    paste(new_code_cell("helper = 1\nll.fit(mystery, 'laplace').aic\nhelper + 41"), "task-4")
    cells["answer-4"].source = f"helper\n{cells['answer-4'].source}"
    notebook.cells.remove(cells["test-2"])
    notebook.cells.remove(cells["test-4"])
    notebook.cells.insert(0, cells["test-4"])


def test_nbgrader_marks_a_class_on_its_answers_alone(released):
    name, folder = released
    blank = nbformat.read(folder / "release" / name / f"{name}.ipynb", 4)
    source = {cell.id: cell for cell in nbformat.read(folder / "source" / name / f"{name}.ipynb", 4).cells}

    def solved(changes):
        notebook = copy.deepcopy(blank)
        for cell in notebook.cells:
            if cell.metadata.nbgrader.solution:
                cell.source = changes.get(cell.id, source[cell.id].source)
        return notebook

    def without(*tasks):
        return 7 - sum(source[f"test-{task}"].metadata.nbgrader.points for task in tasks)

    warns = source["answer-1"].source.replace("### BEGIN SOLUTION", "np.log(np.zeros(1))")
    shortcuts = dict(reversed(SHORTCUTS[name]))
    students = {
        "a_tamperer": (copy.deepcopy(blank), 0),
        "muddler": (solved({"answer-1": warns}), 7),  # a right answer that warns keeps its points
        "shortcuts": (
            solved({f"answer-{task}": f"seed = 0\n{text}" for task, text in shortcuts.items()}),
            without(*shortcuts),
        ),
    }
    tamper(students["a_tamperer"][0])
    muddle(students["muddler"][0], blank)
    if GRADED == NAMES:
        _, right, wrong = next(iter(MISTAKES[name].values()))
        students["slip"] = solved({"answer-1": source["answer-1"].source.replace(right, wrong)}), without(1)
    for student, (notebook, _) in students.items():
        place = shutil.copytree(folder / "release" / name, folder / "submitted" / student / name)
        (place / f"{name}.ipynb").write_text(json.dumps(notebook))
    nbgrader(folder, "autograde", name)
    nbgrader(folder, "export")
    with open(folder / "grades.csv") as file:
        marks = {row["student_id"]: (row["score"], row["max_score"]) for row in csv.DictReader(file)}
    assert marks == {student: (f"{score:.1f}", "10.0") for student, (_, score) in students.items()}

    def outputs(student):
        notebook = nbformat.read(folder / "autograded" / student / name / f"{name}.ipynb", 4)
        return [output for cell in notebook.cells for output in cell.get("outputs", [])]

    reasons = [output.evalue for output in outputs("shortcuts") if output.output_type == "error"]
    assert len(reasons) == len(shortcuts)
    assert all("write the method, and does not allow" in reason for reason in reasons)
    assert {"text/plain": "42"} in [output.get("data") for output in outputs("muddler")]
