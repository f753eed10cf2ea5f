"""Execute notebooks side by side, parameterized by papermill, in the Python that runs this code."""

import csv
import io
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from copy import deepcopy
from pathlib import Path
from typing import Any

import joblib
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.parameterize import parameterize_notebook
from tqdm import tqdm

from .._files import bundled
from ..notebook.ledger import COLUMNS
from ..notebook.parameters import as_injected, assigned_names, refuse_unknown
from ..notebook.run import LEDGER_KEY
from .kernels import Kernels

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
MORE_PARAMETERS = "laplace_parameters"  # in a handout's metadata: those that its cell does not show
POLL_SECONDS = 0.2  # on Windows, Ctrl-C cannot break into a wait that has no time-out


class NotebookFailed(Exception):
    """Raised when a notebook fails, with one line that names the notebook, the cell and the cause."""


def find_notebooks(names: Sequence[str] = ()) -> list[Path]:
    """Find bundled notebooks by number or name, or the user's by path; by default, all that are bundled."""
    known = sorted(bundled("notebooks").glob("[0-9]*.ipynb"))
    found = []
    for name in names:
        own = [Path(name)] if name.endswith(".ipynb") and Path(name).is_file() else []
        if not (
            matches := own
            or [path for path in known if name.zfill(2) in (path.name[:2], path.stem, path.name)]
        ):
            raise ValueError(
                f"There is no notebook {name!r}; choose from {', '.join(p.stem for p in known)}."
            )
        found += matches
    return list(dict.fromkeys(found)) or known


def read_notebook(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise ValueError(f"{path} is not a notebook.") from None


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def notebook_bytes(notebook: NotebookNode) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()


def ledger_lines(notebook: NotebookNode) -> list[str]:
    """Return the rows of the ledger that an executed notebook holds in its outputs."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [line for output in outputs for line in output.get("metadata", {}).get(LEDGER_KEY, [])]


def ledger_csv(notebooks: Sequence[NotebookNode]) -> bytes:
    lines = [line for notebook in notebooks for line in ledger_lines(notebook)]
    text = io.StringIO()
    rows = [row + [""] * (len(COLUMNS) - len(row)) for row in csv.reader(lines)]  # older ones have no basis
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
    return text.getvalue().encode()


def _declared(name: str, notebook: NotebookNode) -> list[str]:
    """Return the names that a notebook's parameters cell assigns."""
    cells = [cell for cell in _code(notebook.cells) if "parameters" in tags(cell)]
    try:
        shown = [each for cell in cells for each in assigned_names(cell.source)]
        return [*shown, *notebook.metadata.get(MORE_PARAMETERS, [])]
    except SyntaxError as error:
        line = (error.text or "").strip()
        raise NotebookFailed(
            f"{Path(name).stem}, parameters cell: {line!r} is not Python ({error.msg}); text needs quotes."
        ) from None


def _code(cells: Sequence[NotebookNode]) -> list[NotebookNode]:
    return [cell for cell in cells if cell.cell_type == "code" and cell.source.strip()]


def _failed(name: str, reply: dict[str, Any]) -> NotebookFailed:
    kind = reply["ename"]
    cause = " ".join(reply["evalue"].split())
    if kind == "SystemExit":
        cause = f"exit({cause}) ended the notebook early."
    elif kind not in ("ValueError", "DataUnavailable"):
        cause = f"{kind}: {cause}" if cause else kind
    return NotebookFailed(f"{name}, cell {reply['execution_count']}: {cause}")


def _with_parameters(notebook: NotebookNode, values: dict[str, Any]) -> NotebookNode:
    """Return a copy with papermill's cell for these values, and none of its notes on an earlier run."""
    notebook = deepcopy(notebook)
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
    if values:
        notebook.metadata["papermill"] = {}
        notebook = parameterize_notebook(notebook, values, kernel_name="python3", language="python")
    notebook.metadata.pop("papermill", None)
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        if not tags(cell):
            del cell.metadata["tags"]
        if "hide-input" in tags(cell):  # JupyterLab folds by this mark, the site by the tag
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return notebook


def _execute(name: str, notebook: NotebookNode, kernels: Kernels, place: int) -> NotebookNode:
    manager = kernels.new(place)
    cells = _code(notebook.cells)
    bar = tqdm(total=len(cells), desc=name, position=place, leave=False, unit="cell", disable=None)

    def check_reply(cell: NotebookNode, execute_reply: dict[str, Any], **_: Any) -> None:
        """Stop at an error. The reply tells of it, since a failed magic leaves none among the outputs."""
        bar.update()
        reply = execute_reply["content"]
        if any(each.get("source") == "ask_exit" for each in reply.get("payload", [])):  # IPython's exit()
            reply = reply | {"ename": "SystemExit", "evalue": ""}
        elif "ename" not in reply or "raises-exception" in tags(cell):
            return
        is_clean_exit = reply["ename"] == "SystemExit" and reply["evalue"] in ("", "0")
        if not (is_clean_exit and cell is cells[-1]):
            raise _failed(name, reply)

    client = NotebookClient(notebook, manager, allow_errors=True, coalesce_streams=True, record_timing=False)
    client.on_cell_executed = check_reply
    try:
        client.execute()
    except (DeadKernelError, RuntimeError) as error:
        raise NotebookFailed(f"{name}: the kernel stopped ({error}); memory may have run out.") from None
    finally:
        bar.close()
        kernels.stop(manager)
        if client.kc:
            client.kc.stop_channels()
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


def execute(
    paths: Sequence[Path], parameters: dict[str, Any], report: Callable[[str], object] = print
) -> dict[str, NotebookNode]:
    """Read notebooks and run them whole."""
    return execute_all({path: read_notebook(path) for path in paths}, parameters, report)


def execute_all(
    sources: dict[Path, NotebookNode], parameters: dict[str, Any], report: Callable[[str], object] = print
) -> dict[str, NotebookNode]:
    """Run notebooks and return them by file name. Each gets those of the parameters that it has."""
    notebooks = {path.name: notebook for path, notebook in sources.items()}
    if len(notebooks) < len(sources):
        raise ValueError("Two of the notebooks have the same name; run them into different folders.")
    declared = {name: _declared(name, notebook) for name, notebook in notebooks.items()}
    refuse_unknown(parameters, list(dict.fromkeys(each for names in declared.values() for each in names)))
    values = {
        name: {key: as_injected(key, value) for key, value in parameters.items() if key in declared[name]}
        for name in notebooks
    }

    def run_one(place: int, name: str) -> NotebookNode:
        if kernels.stopping.is_set():
            raise NotebookFailed(f"{name} was not started.")
        stem = name.removesuffix(".ipynb")
        lacks = ", ".join(key for key in parameters if key not in values[name])
        report(f"{stem}: running (it has no {lacks})" if lacks else f"{stem}: running")
        executed = _execute(stem, _with_parameters(notebooks[name], values[name]), kernels, place)
        report(f"{stem}: done")
        return executed

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(min(joblib.cpu_count(), 4)) as pool:
        kernels = Kernels(folder, ONE_THREAD)
        futures = {name: pool.submit(run_one, place, name) for place, name in enumerate(notebooks)}
        try:
            running = set(futures.values())
            while running:
                done, running = wait(running, POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()
        finally:
            kernels.stopping.set()
            while wait(futures.values(), POLL_SECONDS).not_done:
                for manager in kernels.started:
                    kernels.stop(manager)
    return {name: future.result() for name, future in futures.items()}
