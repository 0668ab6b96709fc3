# Each target builds the environment it needs in .venv.
PYTHON ?= $(shell for p in python3 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] < (3, 14))' 2>/dev/null \
	&& echo $$p && break; done)
BIN := .venv/bin

.PHONY: run ui test test-slow lint benchmark pictures

run: .venv/.has
	$(BIN)/python -m trauma_exp -m instance=jan1,jan9,feb14 method=iterative,two_step

ui: .venv/.has
	$(BIN)/python -m trauma_exp ui

test: .venv/.has-test
	$(BIN)/python -m pytest -q

test-slow: .venv/.has-test
	$(BIN)/python -m pytest -q -m slow -rs --durations=10 -n 2 --dist loadfile

lint: .venv/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmark: .venv/.has-benchmark
	$(BIN)/python -m experiments.benchmark

pictures: .venv/.has
	$(BIN)/python -m experiments.pictures

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "trauma-exp needs Python 3.11, 3.12 or 3.13: make PYTHON=..."; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.has: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv; the first time takes a few minutes."
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	@touch $@

.PRECIOUS: .venv/.has-%
.venv/.has-%: .venv/.has
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[$*]'
	@touch $@
