#!/bin/sh
# Build the wheel, install it in a new environment outside the checkout, and use it from there:
# run every notebook, and write the homework, which must not need nbgrader.
set -eu
place=$(mktemp -d)
trap 'rm -rf "$place"' EXIT
"$1" -m pip wheel -q --no-deps --wheel-dir "$place" .
"$1" -m venv "$place/env"
"$place/env/bin/python" -m pip install -q -c constraints.txt "$place"/*.whl
mkdir -p dist
cp "$place"/*.whl dist/
cd "$place"
env/bin/laplace-notebooks run -p replications 200 -p n_resamples 199
test "$(wc -l < build/ledger.csv)" -eq "$(wc -l < "$OLDPWD/docs/ledger.csv")"
env/bin/laplace-notebooks homework course --seed 1
test -f course/nbgrader_config.py
test "$(ls course/source/*/*.ipynb | wc -l)" -eq "$(ls "$OLDPWD"/homework/*.ipynb | wc -l)"
