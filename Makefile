# Every target does the set-up that it needs. `make PYTHON=python3.12 test` picks the interpreter.
IS_USABLE := import ensurepip, sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3.13 python3.12 python3.11 python3; do \
	$$name -c '$(IS_USABLE)' 2>/dev/null && echo $$name && break; done)

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
OLD_CLIENT := .venv-duckdb-1.1
SUPERSET := .venv-superset
SUPERSET_PINS := tests/dashboard/superset-constraints.txt
# Superset 6.1 supports no later Python.
SUPERSET_PYTHON ?= $(shell for name in python3.11 python3.12; do \
	$$name -c '$(IS_USABLE)' 2>/dev/null && echo $$name && break; done)
DBT_PROJECT := dbt_project
# The two workers use the cores; idle BLAS threads would only spin.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal

.PHONY: demo test test-long superset lint setup constraints format-sample clean

demo: .venv/product-installed
	$(BIN)/cohortcast demo
	@echo; echo 'To have `cohortcast` on your path:  . $(BIN)/activate'

test: setup
	$(PYTEST) -m 'not long'

test-long: setup
	$(PYTEST) -m long

# Tries the dashboard in a real Superset, and leaves pictures of it in build/superset.
superset: .venv/tools-installed $(SUPERSET)/installed
	$(BIN)/pytest tests/dashboard/in_superset.py

lint: .venv/tools-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint --processes 2 $(DBT_PROJECT)/models $(DBT_PROJECT)/tests

setup: .venv/tools-installed $(OLD_CLIENT)/installed

# Pins the newest versions that pyproject.toml allows. Python 3.14 needs a later dbt-core.
constraints:
	$(PYTHON) -m venv --clear .venv-constraints
	.venv-constraints/bin/python -m pip install --quiet -e '.[dev]'
	.venv-constraints/bin/python -m pip list --format freeze \
		--exclude cohortcast --exclude pip --exclude setuptools | \
		sed -E 's/^(dbt-core|mashumaro)==.*/&; python_version < "3.14"/' > constraints.txt
	rm -rf .venv-constraints

# Stores a small file of the current format for the migration tests.
format-sample: .venv/tools-installed
	$(BIN)/python tests/storage/formats/make_sample.py

clean:
	rm -rf .venv $(OLD_CLIENT) $(SUPERSET) build/superset .*_cache .hypothesis $(DBT_PROJECT)/target $(DBT_PROJECT)/logs

%/pyvenv.cfg:
	@$(or $(PYTHON),false) -c '$(IS_USABLE)' || \
		{ echo 'Needs Python 3.11 or later, with venv: make PYTHON=/path/to/python'; exit 1; }
	$(PYTHON) -m venv $* || { rm -f $@; exit 1; }

.venv/product-installed: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	@echo 'Installing cohortcast into .venv. The first time, this takes a few minutes.'
	$(INSTALL) -e .
	@touch $@

.venv/tools-installed: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) -e '.[dev]'
	@touch $@ .venv/product-installed

# The oldest client that must open the file.
$(OLD_CLIENT)/installed: | $(OLD_CLIENT)/pyvenv.cfg
	$(OLD_CLIENT)/bin/python -m pip install --quiet --disable-pip-version-check \
		--only-binary :all: duckdb==1.1.3 || \
		echo 'DuckDB 1.1 has no wheel for this Python. The tests that need it will be skipped.'
	@$(OLD_CLIENT)/bin/python -c 'import duckdb' 2>/dev/null && touch $@ || true

# Superset needs rich and cachetools, but does not say so.
$(SUPERSET)/installed: $(SUPERSET_PINS)
	$(or $(SUPERSET_PYTHON),$(error Superset needs Python 3.11 or 3.12: set SUPERSET_PYTHON)) \
		-m venv --clear $(SUPERSET)
	$(SUPERSET)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		-c $(SUPERSET_PINS) apache-superset duckdb-engine rich cachetools
	@touch $@
