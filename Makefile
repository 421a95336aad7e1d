PYTHON ?= python3
BIN := .venv/bin
# Two test workers and threaded linear algebra would fight over the same cores.
export OMP_NUM_THREADS := 1
# Notebooks must start this environment's kernel, whatever else is installed.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export JUPYTER_PATH := $(CURDIR)/.venv/share/jupyter

.PHONY: book pdf assignment test test-browser lint lab refresh bench clean

book: .venv/.has-book
	$(BIN)/jupyter-book build . -W -n --keep-going
	@echo "Open file://$(CURDIR)/_build/html/index.html"

pdf: | $(BIN)/python
	@$(BIN)/python book/_tools/check_tex.py
	@$(MAKE) --no-print-directory .venv/.has-book
	$(BIN)/jupyter-book build . --all -W -n --keep-going --builder latex
	cd _build/latex && latexmk -pdf -dvi- -ps- -g -silent -interaction=nonstopmode book.tex
	$(BIN)/python book/_tools/check_print.py _build/latex/book.log
	@echo "Open file://$(CURDIR)/_build/latex/book.pdf"

assignment: .venv/.has-book
	$(BIN)/python book/_tools/assignment.py $(SEED)

test: .venv/.has-test
	$(BIN)/pytest -n 2 $(NOTEBOOKS)

test-browser: book .venv/.has-test .venv/.has-browser
	$(BIN)/pytest -n 2 --dist load tests/book/browser/test_*.py

lint: .venv/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: .venv/.has-lab
	$(BIN)/jupyter lab book/index.ipynb

refresh: .venv/.has-book
	$(BIN)/python book/_tools/refresh.py $(NOTEBOOKS)

bench: .venv/.has-bench $(if $(filter rebuild,$(ONLY)),.venv/.has-book)
	PYTHONPATH=tests $(BIN)/python tests/benchmarks/run.py $(ONLY)

clean:
	rm -rf _build

# The pins have wheels for these versions alone. Any Python must be able to parse this check.
CHECK_PYTHON := -c 'import sys; found = sys.version_info[:2]; \
  sys.exit(None if (3, 11) <= found <= (3, 14) else \
  "The book needs Python 3.11 to 3.14, and this is %d.%d.\n" % found + \
  "Install one of those, delete .venv if there is one, and name it: make PYTHON=python3.13 ...")'

$(BIN)/python:
	@$(PYTHON) $(CHECK_PYTHON)
	$(PYTHON) -m venv .venv

# One stamp for each set of extras in pyproject.toml.
.venv/.has-%: pyproject.toml constraints.txt | $(BIN)/python
	@$(BIN)/python $(CHECK_PYTHON)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[$*]'
	@touch $@
