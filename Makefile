NEW_ENOUGH := -c 'import sys, venv; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
CANDIDATES := $(or $(PYTHON),python3 python3.14 python3.13 python3.12 python3.11 python $(wildcard $(HOME)/.pyenv/versions/3.*/bin/python))
BIN := .venv/bin

.PHONY: learn play test lint bench screenshots results

play learn: .venv/installed
	@$(BIN)/dctaxi $@

# Many tests wait on a terminal or a process, so four workers keep two cores busy.
test: lint
	$(BIN)/pytest -q -n 4 --dist worksteal

lint: .venv/installed-dev build/lint/dctaxi
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=build/lint $(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python -m compileall -q engine saved tui
	$(BIN)/python benchmarks/run.py $(ONLY)

results: .venv/installed
	$(BIN)/python docs/results.py $(ONLY)

screenshots: .venv/installed
	$(BIN)/python docs/screenshots.py

# A .venv that an old Python or an interrupted run left behind is made again.
.venv/made:
	@$(BIN)/python $(NEW_ENOUGH) && $(BIN)/python -m pip --version >/dev/null 2>&1 || { \
	    for python in $(CANDIDATES); do "$$python" $(NEW_ENOUGH) && break; python=; done; \
	    [ -n "$$python" ] || { echo "dctaxi needs Python 3.11 or later, and found none. Install one, or name it: make PYTHON=/path/to/python" >&2; exit 1; }; \
	    "$$python" -m venv --clear .venv || { rm -rf .venv; exit 1; }; }
	@touch $@

.venv/installed: pyproject.toml .venv/made
	@echo "Installing dctaxi into .venv (once)..."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	@$(BIN)/python -m compileall -q engine saved tui
	@touch $@

.venv/installed-dev: pyproject.toml .venv/made
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	@touch $@ .venv/installed

# mypy and import-linter cannot follow an editable install's folder mapping, so spell it out in links.
build/lint/dctaxi:
	mkdir -p $@
	ln -s ../../../engine ../../../saved ../../../tui $@
