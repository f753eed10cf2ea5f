"""Where the bundled files are, and how to write a file without leaving half of it or losing another."""

import hashlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path


def bundled(folder: str) -> Path:
    """Return the path of a bundled folder: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def user_path(path: str | os.PathLike[str]) -> Path:
    """Expand a leading ~ as a shell would, unless a file has that very name."""
    return Path(path if os.path.lexists(path) and str(path) != "~" else os.path.expanduser(path))


def refuse_unwritable(folder: Path, name: str) -> None:
    """Raise unless files can be made in a folder, which need not exist yet. `name` is the user's for it."""
    existing = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
    if existing.is_file():
        raise ValueError(f"{name} must be a folder, but a file is in the way of {folder}.")
    try:
        with tempfile.TemporaryDirectory(prefix=".", dir=existing) as trial:
            missing = [part for part in folder.relative_to(existing).parts if part != ".."]
            Path(trial, *missing).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"{name} names {folder}, where nothing can be written: {error.strerror}.") from None


def numbered(path: Path) -> Iterator[Path]:
    """Yield a path, and then the same with _2, _3 and so on after its stem."""
    yield path
    for number in count(2):
        yield path.with_stem(f"{path.stem}_{number}")


def sealed(page: bytes, subject: str = "") -> bytes:
    """Add a last line to a page, which matches only while it is unedited, and only for the same subject."""
    return page + f"<!-- {hashlib.sha256(subject.encode() + page).hexdigest()} -->\n".encode()


def is_sealed(path: Path, subject: str = "") -> bool:
    """Whether a file is a page that `sealed` made, and that nobody has edited."""
    if not path.is_file() or not os.access(path, os.R_OK):
        return False
    content = path.read_bytes()
    return content == sealed(content[: -len(sealed(b""))], subject)


def _write_draft(draft: Path, content: bytes, target: Path) -> None:
    """Write a file that is to replace `target`, and that nobody may read who may not read that."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft.touch(0o600 if target.exists() else 0o666)
    draft.write_bytes(content)
    if target.exists():
        with suppress(AttributeError, OSError):  # Windows has no owners, and few users may give a file away
            os.chown(draft, -1, target.stat().st_gid)
            os.chown(draft, target.stat().st_uid, -1)
        shutil.copymode(target, draft)


def write_together(files: Mapping[Path, bytes]) -> None:
    """Write every file beside its target, and only then move them all into place. Links are followed."""
    streams = [path for path in files if path.exists() and not path.is_file()]  # such as /dev/stdout
    contents = {Path(os.path.realpath(path)): files[path] for path in files if path not in streams}
    drafts = {target: target.with_name(f".{uuid.uuid4().hex}.part") for target in contents}
    try:
        for target, draft in drafts.items():
            try:
                _write_draft(draft, contents[target], target)
            except OSError as error:  # the user knows nothing of the draft
                raise OSError(error.errno, error.strerror, str(target)) from None
        for path in streams:
            path.write_bytes(files[path])
        for target, draft in drafts.items():
            os.replace(draft, target)
    finally:
        for draft in drafts.values():
            if os.path.lexists(draft):
                draft.unlink()
