name: Test and publish
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: actions/cache@v6
        with:
          path: ~/.cache/laplace-notebooks/inpc.csv
          key: inpc
      - name: Get the INPC series from the cache or its publisher
        run: |
          make .venv/base.done
          if ! .venv/bin/python -c "import laplace_lib as ll; ll.datasets.load('inpc')"; then
            skipped="The INPC series was not to be had, so the tests that need it were skipped."
            echo "::warning::$skipped"
            echo "$skipped" >> "$GITHUB_STEP_SUMMARY"
            echo "LAPLACE_REQUIRE_DATA=0" >> "$GITHUB_ENV"
          fi
      - run: bash .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: build/site
  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
