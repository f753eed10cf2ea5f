"""The homework's hidden tests pass right answers and fail the usual mistakes, whatever the seed.

The cells run in this process, for speed. `make homework` sets LAPLACE_HOMEWORK_SEEDS to try many seeds.
"""

import ast
import contextlib
import io
import os
import re
import runpy
import sys
import warnings
from collections import Counter
from unittest import mock

import nbformat
import pytest
from homework_answers import MISTAKES, OTHER_SOLUTIONS, SHORTCUTS
from traitlets.config import Config

from laplace_lib._files import bundled
from laplace_lib.command.homework import CONFIG, SAMPLE, find_assignments, make_assignment
from laplace_lib.command.homework_rules import watch

SEEDS = range(int(os.environ.get("LAPLACE_HOMEWORK_SEEDS", "1")))
TASKS = (1, 2, 3, 4)
HIDDEN = re.compile(r"(?s)### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS")
THOROUGH = "LAPLACE_HOMEWORK_SEEDS" in os.environ


def run(source, namespace):
    # The set-up cell redirects stderr; the `with` puts it back.
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(sys.stderr):
        exec(source, namespace)


def passes(cells, task, answer, namespace):
    """Only a failed assertion counts as a failure: any other error is a slip in these tests."""
    run(answer, namespace)
    try:
        run(cells[f"test-{task}"], namespace)
    except AssertionError:
        return False
    return True


@pytest.fixture(scope="module")
def config():
    pytest.importorskip("nbgrader")
    return runpy.run_path(str(bundled("homework") / CONFIG), {"get_config": Config})


def run_under_rules(config, name, cells, task, answer, namespace):
    """Run an answer and its test as the course's configuration has the kernel run them."""
    allowed = config["LIBRARY_ALLOWED"][name].get(f"test_{task}")
    namespace["__name__"] = "__main__"
    watch(None, None)
    for source, in_test in [(answer, False), (cells[f"test-{task}"], True)]:
        guard = watch(f"test_{task}", allowed, config["SCIPY_FORBIDDEN"].get(name, []), in_test)
        run(compile(guard.visit(ast.parse(source)), "cell", "exec"), namespace)


def set_up(cells):
    namespace = {}
    drawing = ("hist", "xlabel", "ylabel", "title", "show")
    with mock.patch.multiple("matplotlib.pyplot", **dict.fromkeys(drawing, mock.DEFAULT)):
        run(cells["setup"], namespace)
    return namespace


def with_mistake(answer, right, wrong):
    """Return the statements from the mistake on. Those before it have run already, in the model solution."""
    assert answer.count(right) == 1, right
    line = answer[: answer.index(right)].count("\n") + 1
    start = next(each.lineno for each in ast.parse(answer).body if each.end_lineno >= line)
    return "\n".join(answer.replace(right, wrong).splitlines()[start - 1 :])


@pytest.mark.parametrize("template", find_assignments(), ids=lambda path: path.stem)
def test_right_answers_pass_and_mistakes_fail(template, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("ignore")  # as in a notebook, a warning stops nothing
    others = OTHER_SOLUTIONS[template.stem]
    mistakes = MISTAKES[template.stem]
    assert {task for task, *_ in mistakes.values()} == set(TASKS)
    failed = Counter()
    missed = Counter()
    for seed in SEEDS:
        assignment = make_assignment(template, seed)
        (tmp_path / SAMPLE).write_bytes(assignment.sample)
        cells = {cell.id: cell.source for cell in nbformat.reads(assignment.notebook.decode(), 4).cells}
        model = [cells[f"answer-{task}"] for task in TASKS]
        for name, answers in {**others, "model": model}.items():
            namespace = set_up(cells) | {"seed": seed}
            for task, answer in zip(TASKS, answers, strict=True):
                if not passes(cells, task, answer, namespace):
                    failed[name, task] += 1
        solved = dict(namespace)
        visible = {name: HIDDEN.sub("", source) for name, source in cells.items()}
        for name, (task, right, wrong) in mistakes.items():
            if passes(cells, task, with_mistake(model[task - 1], right, wrong), namespace):
                missed[name] += 1
            if model[task - 1].startswith("def "):  # a function can be tried on a public example
                assert not passes(visible, task, "", namespace), f"No visible check catches: {name}"
            namespace.update(solved)
    right_count = len(SEEDS) * len(TASKS) * (len(others) + 1)
    print(f"{failed.total()} of {right_count} right answers failed: {dict(failed)}")
    print(f"{missed.total()} of {len(SEEDS) * len(mistakes)} mistakes passed: {dict(missed)}")
    assert not failed
    assert not missed


@pytest.mark.parametrize("template", find_assignments(), ids=lambda path: path.stem)
def test_shortcuts_fail_and_say_why_and_permitted_uses_pass(template, config, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("ignore")
    name = template.stem
    assignment = make_assignment(template, 0)
    (tmp_path / SAMPLE).write_bytes(assignment.sample)
    cells = {cell.id: cell.source for cell in nbformat.reads(assignment.notebook.decode(), 4).cells}
    model = [cells[f"answer-{task}"] for task in TASKS]
    namespace = set_up(cells) | {"seed": 0}
    for task in TASKS:
        for shortcut in [answer for number, answer in SHORTCUTS[name] if number == task]:
            before = dict(namespace)
            with pytest.raises(AssertionError, match="write the method, and does not allow"):
                run_under_rules(config, name, cells, task, shortcut, namespace)
            namespace.clear()
            namespace.update(before)
        if task != TASKS[-1]:
            run(model[task - 1], namespace)
    for answers in [model, *OTHER_SOLUTIONS[name].values()] if THOROUGH else []:
        namespace = set_up(cells) | {"seed": 0}
        for task, answer in zip(TASKS, answers, strict=True):
            run_under_rules(config, name, cells, task, answer, namespace)
