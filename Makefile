# Each target sets up what it needs in .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench wheel-check

demo: .venv/demo.ready
	$(BIN)/logrobot demo

test: .venv/dev.ready
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: .venv/dev.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# ONLY="real burst" runs just those.
bench: .venv/dev.ready
	$(BIN)/python -m compileall -q robot
	$(BIN)/python -m benchmarks $(ONLY)

wheel-check: .venv/dev.ready
	bash .ci/install-check $(BIN)/python

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/%.ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	$(BIN)/python -m compileall -q robot
	touch $@
