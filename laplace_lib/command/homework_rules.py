"""Refuse the ready-made methods that a homework task forbids. This runs in the kernel that nbgrader starts.

A statement that reaches such a method stops there, and the next one runs. So a statement that only checks an
answer costs nothing, and an answer that needs the method is never made. A course's nbgrader_config.py calls
`watch`, so its signature must stay as it is. This catches shortcuts; it is no sandbox.
"""

import ast
import builtins
import sys
from collections.abc import Collection, Iterator
from types import FrameType, TracebackType
from typing import Any

PACKAGE = "laplace_lib"
GUARD = "_homework_guard"  # among the builtins, where a student's %reset leaves it
PARTS_OF_A_FIT = (f"{PACKAGE}.fitting.", f"{PACKAGE}.families.", f"{PACKAGE}._display")


class Refused(BaseException):
    """Stops a statement. It is no Exception, which a student's or SciPy's `except` would swallow."""


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _in_library(frame: FrameType) -> bool:
    return _module(frame).startswith(PACKAGE) and _module(frame) != __name__


def _callers(frame: FrameType) -> Iterator[FrameType]:
    while frame.f_back is not None:
        frame = frame.f_back
        yield frame


def _is_the_students_call(frame: FrameType) -> bool:
    """False for the library's calls, and for those of a test that itself uses the library."""
    for caller in _callers(frame):
        if _in_library(caller):
            return False
        if _module(caller) == "__main__":
            code = caller.f_code
            return not (code.co_name.startswith("check_task") and {PACKAGE, "ll"} & set(code.co_names))
    return False


class Guard(ast.NodeTransformer):
    """Rewrites a cell so that each of its statements runs inside `with guard:`."""

    def __init__(self) -> None:
        self.task: str | None = None
        self.library: Collection[str] | None = None
        self.scipy: Collection[str] = ()
        self.in_test = False
        self.refused: list[str] = []
        self.shown: Any = None
        self._entered: list[tuple[Any, int]] = []

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        if self.library is None:
            return cell
        body: list[ast.stmt] = []
        for statement in cell.body:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                body.append(statement)
                continue
            wrapper: Any = ast.parse(f"with {GUARD}: {GUARD}.shown = 0\n{GUARD}.shown")
            for node in ast.walk(wrapper):
                ast.copy_location(node, statement)
            block, show = wrapper.body
            if statement is cell.body[-1] and isinstance(statement, ast.Expr):  # the cell displays its value
                block.body[0].value = statement.value
                body += [block, show]
            else:
                block.body = [statement]
                body.append(block)
        return ast.Module(body, cell.type_ignores)

    def _forbids(self, frame: FrameType) -> bool:
        name = frame.f_code.co_name
        if not _in_library(frame):
            return name in self.scipy and _module(frame).startswith("scipy.stats")
        if self.library is None or name in self.library:
            return False
        if name in ("<module>", "__getattr__"):  # an import, at once or on first use
            return False
        return not ("fit" in self.library and _module(frame).startswith(PARTS_OF_A_FIT) and name != "aic")

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> None:
        """See every call, under whatever name the function was imported."""
        if self._forbids(frame) and _is_the_students_call(frame):
            self.refused.append(f"{_module(frame)}.{frame.f_code.co_name}")
            raise Refused

    def __enter__(self) -> None:
        self.shown = None
        self._entered.append((sys.gettrace(), len(self.refused)))
        sys.settrace(self._on_call)

    def __exit__(self, kind: Any, error: BaseException | None, traceback: TracebackType | None) -> bool:
        tracer, refused_before = self._entered.pop()
        sys.settrace(tracer)
        refused_here = len(self.refused) > refused_before
        if not refused_here and not (self.refused and isinstance(error, Exception)):
            return False
        reason = f"This task asks you to write the method, and does not allow {self.refused[-1]}."
        if self.in_test and refused_here:
            raise AssertionError(f"Your answer calls a ready-made method. {reason}") from None
        if self.in_test:
            raise AssertionError(f"{error} (A statement of yours was skipped. {reason})") from error
        print(f"Skipped a statement. {reason}" if refused_here else f"Skipped a statement: {error!r}")
        return True


def watch(
    task: str | None, library: Collection[str] | None, scipy: Collection[str] = (), in_test: bool = False
) -> Guard:
    """Set the rules for the next cell.

    `library` names what the task allows of laplace_lib, and None lifts all rules. "fit" includes the result
    and its distribution, but not "aic". `scipy` names the functions of scipy.stats that the task forbids.
    """
    guard = vars(builtins).setdefault(GUARD, Guard())
    if task != guard.task:
        guard.refused = []
    guard.task = task
    guard.library = library
    guard.scipy = scipy
    guard.in_test = in_test
    if "get_ipython" in vars(builtins):
        transformers = vars(builtins)["get_ipython"]().ast_transformers
        if guard not in transformers:
            transformers.append(guard)
    return guard
