PYTHON ?= python3
# Two test workers and threaded linear algebra would fight over the same cores.
export OMP_NUM_THREADS := 1

ifeq ($(OS),Windows_NT)
  SCRIPTS := Scripts
  EXE := .exe
else
  SCRIPTS := bin
endif

# An active conda environment is used if it was made for this folder, and no other is touched.
MADE_FOR_THIS_FOLDER := -I -c 'import importlib.util, os, sys; \
  package, builder = map(importlib.util.find_spec, ["pss_core", "jupyter_book"]); \
  print(builder and os.path.samefile(package.origin, "pss_core/__init__.py"))'
CONDA_PYTHON := "$(CONDA_PREFIX)/$(if $(EXE),,bin/)python"
ifeq ($(if $(CONDA_PREFIX),$(shell $(CONDA_PYTHON) $(MADE_FOR_THIS_FOLDER) 2>/dev/null)),True)
  BIN := "$(CONDA_PREFIX)/$(SCRIPTS)"
  BOOK_PYTHON := $(CONDA_PYTHON)
  HAS := conda-has
  export JUPYTER_PATH := $(CONDA_PREFIX)/share/jupyter
else
  BIN := .venv/$(SCRIPTS)
  BOOK_PYTHON := $(BIN)/python$(EXE)
  HAS := .venv/.has
  # Notebooks must start this environment's kernel, whatever else is installed.
  export PATH := $(CURDIR)/$(BIN)$(or $(findstring ;,$(PATH)),:)$(PATH)
  export JUPYTER_PATH := $(CURDIR)/.venv/share/jupyter
endif

.PHONY: book pdf assignment quiz exam marks test test-browser test-download test-newest test-oldest lint lint-js format lab refresh bench clean

book: $(HAS)-book
	$(BIN)/jupyter-book build . -W -n --keep-going
	@echo "Open file://$(CURDIR)/_build/html/index.html"

pdf:
	@$(PYTHON) book/_tools/check_tex.py
	@$(MAKE) --no-print-directory $(HAS)-book
	$(BIN)/jupyter-book build . --all -W -n --keep-going --builder latex
	cd _build/latex && latexmk -pdf -dvi- -ps- -g -silent -interaction=nonstopmode book.tex
	$(BOOK_PYTHON) book/_tools/check_print.py _build/latex/book.log
	@echo "Open file://$(CURDIR)/_build/latex/book.pdf"

assignment: $(HAS)-book
	$(BOOK_PYTHON) book/_tools/assignment.py $(SEED)

quiz: $(HAS)-book
	$(BOOK_PYTHON) book/_tools/quiz.py $(SEED)

exam: $(HAS)-book
	$(BOOK_PYTHON) book/_tools/exam.py $(SEED)

# The folder goes through the environment, so that the shell reads nothing into its name.
marks: export RETURNED = $(FROM)
marks: $(HAS)-book
	$(BOOK_PYTHON) book/_tools/marks.py -- "$$RETURNED"

test: $(HAS)-test
	$(BIN)/pytest -n 2 $(NOTEBOOKS)

# The browser tests answer the address of the checks' Python from npm's copy of the same version.
PYODIDE_VERSION := $(shell sed -n 's/^PYODIDE = "\(.*\)"/\1/p' book/_tools/building/page_python.py)
PYODIDE := _build/pyodide-$(PYODIDE_VERSION).tgz
$(PYODIDE):
	mkdir -p _build
	npm pack --silent pyodide@$(PYODIDE_VERSION) --pack-destination _build

# The book comes last, since installing anything makes its next build run every notebook.
test-browser: $(HAS)-test $(HAS)-browser $(PYODIDE) book
	$(BIN)/pytest -n 2 --dist load tests/book/browser/test_*.py

# These three make environments of their own, from PYTHON and without the pins.
test-download: book $(HAS)-test
	PYTHON="$(PYTHON)" $(BIN)/pytest -n 2 --dist load tests/book/download/test_*.py

test-newest:
	$(PYTHON) tests/other_versions.py newest $(NOTEBOOKS)

test-oldest:
	$(PYTHON) tests/other_versions.py oldest $(NOTEBOOKS)

lint: $(HAS)-test $(HAS)-book
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

format: $(HAS)-test
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix --fixable I .

lint-js:
	npm ci --silent --prefix tests/lint
	tests/lint/node_modules/.bin/eslint --config tests/lint/eslint.config.mjs book/_static

lab: $(HAS)-lab
	$(BIN)/jupyter lab book/index.ipynb --LabApp.app_settings_dir=book/_tools/building/lab_settings

refresh: $(HAS)-book
	$(BOOK_PYTHON) book/_tools/refresh.py $(NOTEBOOKS)

bench: $(HAS)-bench $(if $(filter rebuild,$(ONLY)),$(HAS)-book) \
       $(if $(filter pages,$(ONLY)),$(HAS)-browser book)
	PYTHONPATH=tests $(BOOK_PYTHON) tests/benchmarks/run.py $(ONLY)

# The sheets of marks hold what a lecturer has typed, which no command can make again.
clean:
	rm -rf $(filter-out _build/marks%,$(wildcard _build/*))

# The pins have wheels for these versions alone. Any Python must be able to parse this check.
CHECK_PYTHON := -c 'import sys; found = sys.version_info[:2]; \
  sys.exit(None if (3, 11) <= found <= (3, 14) else \
  "The book needs Python 3.11 to 3.14, and this is %d.%d.\n" % found + \
  "Install one of those, delete .venv if there is one, and name it: make PYTHON=python3.13 ...")'

.venv/$(SCRIPTS)/python$(EXE):
	@$(PYTHON) $(CHECK_PYTHON)
	$(PYTHON) -m venv .venv

# One stamp for each set of extras in pyproject.toml. An isolated build would take the newest
# setuptools, whatever the pins say.
.venv/.has-%: pyproject.toml constraints.txt | .venv/$(SCRIPTS)/python$(EXE)
	@$(BOOK_PYTHON) $(CHECK_PYTHON)
	$(BOOK_PYTHON) -m pip install --only-binary :all: -c constraints.txt setuptools
	$(BOOK_PYTHON) -m pip install --only-binary :all: -c constraints.txt --no-build-isolation -e '.[$*]'
	@touch $@

# environment.yml has these three. Pins for the others would make pip replace conda's packages.
conda-has-book conda-has-test conda-has-lab: ;
conda-has-%:
	$(BOOK_PYTHON) -m pip install --only-binary :all: -e '.[$*]'
