PYTHON ?= python3
BIN := .venv/bin

.PHONY: learn play test lint bench screenshots

play learn: .venv/installed
	@$(BIN)/dctaxi $@

test: lint
	$(BIN)/pytest -q -n auto

lint: .venv/installed-dev build/lint/dctaxi
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=build/lint $(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python -m compileall -q engine saved tui
	$(BIN)/python benchmarks/run.py $(ONLY)

screenshots: .venv/installed
	$(BIN)/python docs/screenshots.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing dctaxi into .venv (once)..."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	@$(BIN)/python -m compileall -q engine saved tui
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	@touch $@ .venv/installed

# mypy and import-linter cannot follow an editable install's folder mapping, so spell it out in links.
build/lint/dctaxi:
	mkdir -p $@
	ln -s ../../../engine ../../../saved ../../../tui $@
