"""The homework's hidden tests pass right answers and fail the usual mistakes, whatever the seed.

The cells run in this process, for speed. `make homework` sets LAPLACE_HOMEWORK_SEEDS to try many seeds.
"""

import ast
import contextlib
import io
import os
import sys
import warnings
from collections import Counter
from unittest import mock

import nbformat
import pytest
from homework_answers import MISTAKES, OTHER_SOLUTIONS

from laplace_lib.command.homework import SAMPLE, find_assignments, make_assignment

SEEDS = range(int(os.environ.get("LAPLACE_HOMEWORK_SEEDS", "2")))
TASKS = (1, 2, 3, 4)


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
        for name, (task, right, wrong) in mistakes.items():
            if passes(cells, task, with_mistake(model[task - 1], right, wrong), namespace):
                missed[name] += 1
            namespace.update(solved)
    right_count = len(SEEDS) * len(TASKS) * (len(others) + 1)
    print(f"{failed.total()} of {right_count} right answers failed: {dict(failed)}")
    print(f"{missed.total()} of {len(SEEDS) * len(mistakes)} mistakes passed: {dict(missed)}")
    assert not failed
    assert not missed
