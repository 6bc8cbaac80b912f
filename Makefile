PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

# Python is started many times, so it keeps its bytecode. pip need not compile what is never used.
export PYTHONDONTWRITEBYTECODE :=
# The tests already fill the cores, so threads inside NumPy would only queue.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4
WHEN_IDLE = $(shell chrt --idle 0 true 2>/dev/null && echo chrt --idle 0 || echo nice -n 19)

.PHONY: run lint lint-scripts check test test-patient test-others tools-then-scripts bench

# Flags go in ARGS, as in: make run ARGS="--port 8060"
run: .venv/.run
	@$(BIN)/subsetlab $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

lint-scripts: .ci/node_modules
	.ci/node_modules/.bin/eslint --config .ci/eslint.config.mjs assets/scripts

check: lint
	$(PYTEST) --ignore tests/browser -m "not server and not slow"

# The browsers and npm are fetched, and the scripts linted, while pip and mypy work.
test:
	@$(MAKE) --no-print-directory --jobs 2 tools-then-scripts test-patient test-others

# These get only the time that the installs and the other tests leave idle.
test-patient: lint
	$(WHEN_IDLE) env $(PYTEST) --quiet tests/compute -m patient

test-others: lint tools-then-scripts
	sh .ci/install-tools $(BIN)/python
	$(PYTEST) -m "not patient"

tools-then-scripts:
	sh .ci/install-tools
	@$(MAKE) --no-print-directory lint-scripts

bench: .venv/.dev
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	sh .ci/install-tools
	sh .ci/install-tools $(BIN)/python
	$(BIN)/python -m benchmarks $(ARGS)

.ci/node_modules: .ci/package.json
	cd .ci && npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("SubsetLab needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

# uv takes a fifth of pip's time. It reads none of pip's settings, such as a mirror, so only CI tries it.
WITH_UV = { $(BIN)/python -m pip install --quiet uv && $(BIN)/python -m uv pip install --quiet --editable ".[dev]"; }

.venv/.dev: pyproject.toml | .venv/pyvenv.cfg
	$(if $(CI),$(WITH_UV) ||) $(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	@touch $@ .venv/.run
