# Each target builds the environment it needs in .venv.
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))' 2>/dev/null \
	&& echo $$p && break; done)
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run ui test test-slow coverage lint benchmark pictures

run: $(VENV)/.has
	$(BIN)/python -m trauma_exp -m instance=jan1,jan9,feb14 method=iterative,two_step

ui: $(VENV)/.has
	$(BIN)/python -m trauma_exp ui

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

test-slow: $(VENV)/.has-test
	$(BIN)/python -m pytest -q -m slow -rs --durations=10 -n 2 --dist loadfile

# Compiled kernels are invisible to coverage, so a second pass runs them with numba off. It cuts off
# a test that is too slow that way; the first pass has judged it.
coverage: $(VENV)/.has-test
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest -q
	-NUMBA_DISABLE_JIT=1 $(BIN)/coverage run -m pytest -q --timeout=3 --tb=no -rN -W ignore \
		tests/problem tests/optimize tests/inputs/maps
	$(BIN)/coverage combine -q
	@for part in trauma_exp/_[a-z]*/ plugins/; do \
		echo "$$part $$($(BIN)/coverage report --include="$$part*" --format=total)%"; done

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmark: $(VENV)/.has-benchmark
	$(BIN)/python -m experiments.benchmark

pictures: $(VENV)/.has
	$(BIN)/python -m experiments.pictures

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "trauma-exp needs Python 3.11 to 3.14: make PYTHON=..."; exit 1; }
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); exit 1; }

$(VENV)/.has: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV); the first time takes a few minutes."
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	@touch $@

.PRECIOUS: $(VENV)/.has-%
$(VENV)/.has-%: $(VENV)/.has
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[$*]'
	@touch $@
