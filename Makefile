# Each target sets up what it needs in .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
BIN := .venv/bin
PYTEST := -m pytest -n auto --maxprocesses 4 --dist worksteal
QUICK := -m "not slow"
INSTALL := -m pip install --quiet --disable-pip-version-check

.PHONY: demo test test-all test-lowest test-newest extra-environments newest-environment
.PHONY: fuzz soak lint bench wheel-check

demo: .venv/demo.ready
	$(BIN)/logrobot demo

# The quick tests.
test: .venv/dev.ready
	$(BIN)/python $(PYTEST) $(QUICK)

# The quick tests, and then the slow ones: kills, fuzzing, the browser and whole contests.
test-all: test
	$(BIN)/python $(PYTEST) -m slow

# The quick tests, with the lowest version that pyproject.toml allows of each runtime dependency.
test-lowest: .venv/lowest/ready
	.venv/lowest/bin/python $(PYTEST) $(QUICK)

# The quick tests on the newest Python here, if that is 3.12 or later. NEWEST=/path/to/python names another.
NEWEST ?= $(shell $(PYTHON) .ci/newest_python.py)
test-newest: newest-environment
	@if [ -z "$(NEWEST)" ]; then echo "NOT TESTED on Python 3.12 or later: none is on PATH or in pyenv."; exit; fi; \
	.venv/newest/bin/python --version && .venv/newest/bin/python $(PYTEST) $(QUICK)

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

# The file `ready` names the Python that the environment was made with, so that another one makes it anew.
newest-environment:
	@python="$(NEWEST)"; ready=.venv/newest/ready; set -e; \
	if [ -z "$$python" ]; then exit; fi; \
	if [ -f $$ready ] && [ $$ready -nt pyproject.toml ] && [ "$$(cat $$ready)" = "$$python" ]; then exit; fi; \
	"$$python" -m venv --clear .venv/newest; \
	.venv/newest/bin/python $(INSTALL) --editable ".[test]"; \
	echo "$$python" >$$ready

# Installs ahead of time what test-lowest and test-newest need.
extra-environments: .venv/lowest/ready newest-environment
