"""nbgrader reads these settings when it is run in this folder.

The two preprocessors decide what is run, and nbgrader alone gives the points.
"""

import copy
from pathlib import Path

import nbformat
from nbgrader import utils
from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import CheckCellMetadata, Execute, NbGraderPreprocessor, OverwriteCells

# What each task allows of laplace_lib, by the id of its test. A task that is not listed has no rules.
TESTS = ["test_1", "test_2", "test_3", "test_4"]
LIBRARY_ALLOWED = {
    "hw1_parametric_bootstrap": dict.fromkeys(TESTS, []),
    "hw2_size_and_power": dict.fromkeys(TESTS, ["fit", "aic"]),
    "hw3_pairs": {"test_1": [], "test_2": [], "test_3": ["statistic"], "test_4": ["statistic"]},
    "hw4_numerical_likelihood": dict.fromkeys(TESTS, []),
    "hw5_jackknife": dict.fromkeys(TESTS, []),
    "hw6_model_selection": {"test_1": ["fit"], "test_2": ["fit", "aic"], "test_3": ["fit", "aic"]},
}
# What those tasks forbid of scipy.stats.
SCIPY_FORBIDDEN = {
    "hw1_parametric_bootstrap": ["goodness_of_fit", "fit"],
    "hw2_size_and_power": ["goodness_of_fit"],
    "hw3_pairs": ["goodness_of_fit"],
}
RULES = "laplace_lib.command.homework_rules"
MISSING = "# This cell was missing, and was put back. The answer may be in a cell nearby."


def read_teachers_copy(preprocessor, stage, resources):
    """Read the notebook that is being marked from the course's "source" or "release"."""
    course = CourseDirectory(parent=preprocessor)
    names = resources["nbgrader"]
    folder = course.format_path(getattr(course, f"{stage}_directory"), ".", names["assignment"])
    path = Path(folder, f"{names['notebook']}.ipynb")
    if not path.is_file():
        raise FileNotFoundError(f"Marking needs {path}. `nbgrader generate_assignment` writes release/.")
    return nbformat.read(path, 4)


def grade_id(cell):
    marks = cell.metadata.get("nbgrader")
    return marks.get("grade_id") if isinstance(marks, dict) else None


def is_test(cell):
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


def place_of(cell, released):
    """Return the index of the released cell that a student's cell is, or is a copy of; else None."""
    for key in (lambda each: each.get("source"), grade_id, lambda each: each.get("id")):
        keys = [key(each) for each in released]
        if key(cell) and keys.count(key(cell)) == 1:
            return keys.index(key(cell))
    return None


def text_only(cell):
    """Return a new cell with a student's text and pictures, and none of its metadata or outputs."""
    if cell.get("cell_type") == "code":
        return nbformat.v4.new_code_cell(cell.source)
    new = nbformat.v4.new_markdown_cell if cell.get("cell_type") == "markdown" else nbformat.v4.new_raw_cell
    return new(cell.source, attachments=cell.get("attachments", {}))


def originals(cells, places, released):
    """Return, by place, the index of the cell that counts: of an answer's copies, one that was filled in."""

    def rank(index):
        cell, given = cells[index], released[places[index]]
        is_blank = utils.is_solution(given) and cell.source == given.source
        return is_blank, cell.get("id") != given.get("id")

    known = [index for index, place in enumerate(places) if place is not None]
    best = {}
    for index in sorted(known, key=rank):
        best.setdefault(places[index], index)
    return best


class RebuildFromRelease(NbGraderPreprocessor):
    """Put the text of a student's answers, and of the cells that they added, into the released notebook."""

    def preprocess(self, nb, resources):
        rebuilt = read_teachers_copy(self, "release", resources)
        released = rebuilt.cells
        cells = [cell for cell in nb.cells if isinstance(cell.get("source"), str)]
        places = [place_of(cell, released) for cell in cells]
        chosen = originals(cells, places, released)
        answers = [place for place, given in enumerate(released) if utils.is_solution(given)]

        # An added cell stays behind the cell that it followed, but ahead of an answer that came next.
        added = [[] for _ in range(len(released) + 1)]
        after = 0
        for index, (cell, place) in enumerate(zip(cells, places)):
            if chosen.get(place) == index:
                after = place + 1
            elif place is None or cell.source != released[place].source:
                later = [each for each in chosen if chosen[each] > index]
                following = min(later, key=chosen.get, default=None)
                before = min(after, following) if following in answers else after
                added[before].append(text_only(cell))

        rebuilt.cells = []
        for place, given in enumerate(copy.deepcopy(released)):
            if place not in chosen:
                self.log.warning("Putting back the missing cell %s", grade_id(given))
            if place in answers and place not in chosen:
                given.source = MISSING if given.cell_type == "code" else MISSING.lstrip("# ")
            elif place in answers:
                answer = cells[chosen[place]]
                given.source = answer.source
                if given.cell_type == "markdown" and answer.get("attachments"):
                    given.attachments = answer.attachments
            rebuilt.cells += [*added[place], given]
        rebuilt.cells += added[-1]
        return rebuilt, resources


class ExecuteByTask(Execute):
    """Run each task under its rules. After a failed test, run the model answer, for later tasks to use."""

    def preprocess(self, nb, resources=None, km=None):
        source = read_teachers_copy(self, "source", resources)
        self.model_answers = {}
        answers = []
        for cell in source.cells:
            if is_test(cell):
                self.model_answers[grade_id(cell)] = "\n".join(answers)
                answers = []
            elif cell.cell_type == "code" and utils.is_solution(cell):
                answers.append(cell.source)
        return super().preprocess(nb, resources, km)

    def run_unseen(self, code):
        """Run code that stays out of the notebook, and return whether it succeeded."""
        reply = self.wait_for_reply(self.kc.execute(code, silent=True, stop_on_error=False))
        return reply is not None and reply["content"]["status"] == "ok"

    def set_rules(self, *rules):
        if not self.run_unseen(f"__import__('{RULES}', fromlist=['watch']).watch(*{rules!r})"):
            raise RuntimeError(f"The kernel could not run {RULES}: is its laplace_lib older than this file?")

    def preprocess_cell(self, cell, resources, index):
        if cell.cell_type != "code":
            return cell, resources
        name = resources["nbgrader"]["notebook"]
        tests_ahead = [grade_id(each) for each in self.nb.cells[index:] if is_test(each)]
        task = tests_ahead[0] if tests_ahead else None
        allowed = LIBRARY_ALLOWED.get(name, {}).get(task)
        self.set_rules(task, allowed, SCIPY_FORBIDDEN.get(name, []), is_test(cell))
        cell, resources = super().preprocess_cell(cell, resources, index)
        if is_test(cell) and utils.has_failed(cell) and len(tests_ahead) > 1:
            self.set_rules(None, None)
            if self.run_unseen(self.model_answers.get(task, "")):
                note = "The later tasks were run with the model answer to this one.\n"
                cell.outputs.append(nbformat.v4.new_output("stream", name="stdout", text=note))
        return cell, resources


c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "laplace"

# Seconds for a cell. The default of 30 can cut off a simulation that is right but slow.
c.Execute.timeout = 300

# OverwriteCells puts the hidden tests in.
c.Autograde.sanitize_preprocessors = [RebuildFromRelease, OverwriteCells, CheckCellMetadata]
c.Autograde.autograde_preprocessors = [
    ExecuteByTask if each is Execute else each for each in Autograde.autograde_preprocessors.default()
]
