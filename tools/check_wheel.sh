#!/bin/sh
# Build the wheel, install it in a new environment outside the checkout, and use it from there:
# a record, a report, the handouts, and the homework, which must not need nbgrader.
set -eu
place=$(mktemp -d)
trap 'rm -rf "$place"' EXIT
"$1" -m pip wheel -q --no-deps --wheel-dir "$place" .
"$1" -m venv "$place/env"
"$place/env/bin/python" -m pip install -q -c constraints.txt "$place"/*.whl
mkdir -p dist
cp "$place"/*.whl dist/
cd "$place"
env/bin/laplace-notebooks run 01 --parts data,record --html -p replications 200 -p n_resamples 199
test "$(grep -c '^1,' build/ledger.csv)" -eq "$(grep -c '^1,' "$OLDPWD/docs/ledger.csv")"
env/bin/laplace-notebooks report "$OLDPWD/data/yarn.csv" --n-resamples 19
env/bin/laplace-notebooks copy handouts --without-solutions
test "$(ls handouts/*.ipynb | wc -l)" -eq "$(ls "$OLDPWD"/notebooks/*.ipynb | wc -l)"
test -f handouts/manual/docs/glossary.md
diff -r "$OLDPWD/data" env/lib/*/site-packages/laplace_lib/bundled/data
env/bin/laplace-notebooks homework course --seed 1
test -f course/nbgrader_config.py
test "$(ls course/source/*/*.ipynb | wc -l)" -eq "$(ls "$OLDPWD"/homework/*.ipynb | wc -l)"
