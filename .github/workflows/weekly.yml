# A new release of a library can break the book with no commit of ours. GitHub disables this
# workflow after 60 quiet days, so nothing else belongs in it.
name: Newest libraries

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
          check-latest: true
      - run: make test-newest PYTHON=python
