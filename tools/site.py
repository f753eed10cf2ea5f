"""Build the site into build/site. Pages keep their places, so links work on GitHub and on the site alike."""

import shutil
import tempfile
from pathlib import Path

from sphinx.cmd.build import main as sphinx_build

ROOT = Path(__file__).resolve().parent.parent
NAVIGATION = """
```{toctree}
:hidden:
:glob:
:caption: The course
notebooks/*
```

```{toctree}
:hidden:
:caption: Manual
docs/reproduction
docs/choosing
docs/parameters
docs/reading
docs/notation
docs/calibration
docs/performance
docs/limits
docs/extending
docs/api
data/README
```
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as source:
        for folder in ("docs", "notebooks", "data"):
            shutil.copytree(ROOT / folder, Path(source, folder), ignore=shutil.ignore_patterns(".*"))
        Path(source, "index.md").write_text((ROOT / "README.md").read_text("utf-8") + NAVIGATION, "utf-8")
        shutil.rmtree(ROOT / "build/site", ignore_errors=True)
        options = ["-q", "-W", "-c", f"{source}/docs", "-d", f"{source}/_build"]
        raise SystemExit(sphinx_build([*options, source, str(ROOT / "build/site")]))
