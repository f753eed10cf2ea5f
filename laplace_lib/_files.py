"""Where the bundled files are, and how to write a file without ever leaving half of it."""

import os
import shutil
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path


def bundled(folder: str) -> Path:
    """Return the path of a bundled folder: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def user_path(path: str | os.PathLike[str]) -> Path:
    """Expand a leading ~ as a shell would, unless a file has that very name."""
    return Path(path if os.path.lexists(path) and str(path) != "~" else os.path.expanduser(path))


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
            _write_draft(draft, contents[target], target)
        for path in streams:
            path.write_bytes(files[path])
        for target, draft in drafts.items():
            os.replace(draft, target)
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
