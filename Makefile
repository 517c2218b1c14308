# Each target sets up what it needs in .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
BIN := .venv/bin
PYTEST := -m pytest -n auto --maxprocesses 4 --dist worksteal
INSTALL := -m pip install --quiet --disable-pip-version-check

.PHONY: demo test test-lowest test-newest fuzz soak lint bench wheel-check

demo: .venv/demo.ready
	$(BIN)/logrobot demo

test: .venv/dev.ready
	$(BIN)/python $(PYTEST)

# With the lowest version that pyproject.toml allows of each runtime dependency.
test-lowest: .venv/lowest/ready
	.venv/lowest/bin/python $(PYTEST)

# On the newest Python here, if that is 3.12 or later. NEWEST=/path/to/python names another.
NEWEST ?= $(shell $(PYTHON) .ci/newest_python.py)
test-newest:
	@python="$(NEWEST)"; set -e; \
	if [ -z "$$python" ]; then echo "NOT TESTED on Python 3.12 or later: none is on PATH or in pyenv."; exit; fi; \
	"$$python" --version; \
	"$$python" -m venv --clear .venv/newest; \
	.venv/newest/bin/python $(INSTALL) --editable ".[test]"; \
	.venv/newest/bin/python $(PYTEST)

# For so many minutes each: feeds damaged logs to the readers, judging and the reports;
# and plays random contests against the office.
MINUTES ?= 10
fuzz: .venv/dev.ready
	$(BIN)/python -m tests.logs.fuzzing $(MINUTES)
	$(BIN)/python -m tests.office.machine $(MINUTES)

# Kills the robot so many times in the middle of its work, and checks what is left. Not on Windows.
KILLS ?= 1000
SEED ?= 1
soak: .venv/dev.ready
	$(BIN)/python -m benchmarks.soak $(KILLS) $(SEED)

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
	$(BIN)/python $(INSTALL) --editable ".[$*]"
	$(BIN)/python -m compileall -q robot
	touch $@

.venv/lowest/ready: pyproject.toml .ci/lowest_versions.py
	$(PYTHON) -m venv --clear $(@D)
	$(PYTHON) .ci/lowest_versions.py >$(@D)/pins.txt
	$(@D)/bin/python $(INSTALL) --requirement $(@D)/pins.txt --editable ".[test]"
	touch $@
