# Each target makes the environment it needs. `make run PYTHON=...` picks the interpreter; ARGS go to what it runs.
PYTHON := python3 python3.13 python3.12 python3.11 python3.14 python
BIN := .venv/bin
LOWEST := .venv/lowest
# The pins are complete, so there is nothing to resolve; Python compiles the few modules that are ever imported.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-compile
unexport PYTHONDONTWRITEBYTECODE
# On two cores, a third process works while the others wait for a browser or a server. tests/conftest.py sets the order.
SIDE_BY_SIDE := --numprocesses 3 --dist loadfile --no-loadscope-reorder
LOCK := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
BENCHMARKS := $(filter-out __init__ comparison harness,$(basename $(notdir $(wildcard benchmarks/*.py))))
SCRIPTS := 'assets/scripts/**/*.{js,ts}' 'pages/*/*.js' 'tests/scripts/*.js' eslint.config.mjs

.PHONY: run test test-lowest lint format docs plotly bench lock dev browser kernels

run: $(BIN)/epifan
	$(BIN)/epifan $(ARGS)

test: dev browser kernels
	$(BIN)/pytest $(SIDE_BY_SIDE) $(ARGS)

# The tests again, with each direct dependency at the oldest version that pyproject.toml admits.
test-lowest: .venv/run-pins browser
	$(INSTALL) uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile pyproject.toml --extra redis --quiet --python $(LOWEST) --resolution lowest-direct -o $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) -c $(LOWEST)/pins.txt --editable '.[dev]'
	$(LOWEST)/bin/pytest $(SIDE_BY_SIDE) $(ARGS)

# Once, into the tests' own cache, rather than once in each of their processes.
kernels: $(BIN)/epifan
	EPIFAN_CACHE_DIR=.pytest_cache/epifan $(BIN)/python -c 'from service.serving.warm_up import warm_up; warm_up()'

lint: dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/node node_modules/eslint/bin/eslint.js --max-warnings 0
	$(BIN)/node node_modules/prettier/bin/prettier.cjs --log-level warn --check $(SCRIPTS)
	$(BIN)/node node_modules/typescript/bin/tsc

format: dev node_modules/.package-lock.json
	$(BIN)/ruff format .
	$(BIN)/node node_modules/prettier/bin/prettier.cjs --log-level warn --write $(SCRIPTS)

# Node.js comes with the development pins.
node_modules/.package-lock.json: package-lock.json | dev
	$(BIN)/npm ci --ignore-scripts --silent
	@touch $@

docs: $(BIN)/epifan
	$(BIN)/python -m service.api.reference

# Installing Epifan does this too, but carries on if it fails.
plotly: dev
	$(BIN)/python assets/vendor/build_plotly.py

bench: dev browser
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name $(ARGS) || exit; done

lock: .venv/run-pins
	$(INSTALL) uv
	$(LOCK) -o requirements.txt
	$(LOCK) --extra redis -c requirements.txt -o requirements-redis.txt
	$(LOCK) --extra dev -c requirements-redis.txt -o requirements-dev.txt

dev: $(BIN)/epifan .venv/dev-pins

browser:
	@sh .ci/install-browser

# A .venv that make did not create is installed into, and never emptied.
.venv/run-pins: requirements.txt
	@for python in $(PYTHON) ""; do \
	  "$$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break; done; \
	[ -n "$$python" ] || { echo "Epifan needs Python 3.11 or newer (tried: $(PYTHON))." \
	  "Install it, or name it with PYTHON=/path/to/python." >&2; exit 1; }; \
	"$$python" -c 'import ensurepip, venv' 2>/dev/null || { echo "$$python lacks the venv module." \
	  "On Debian or Ubuntu: sudo apt-get install $${python##*/}-venv" >&2; exit 1; }; \
	clear=; if [ ! -e .venv ] || [ -e .venv/.made-by-epifan ]; then clear=--clear; fi; \
	echo "Making .venv with $$("$$python" --version). This takes about a minute."; \
	"$$("$$python" -c 'import os, sys; print(os.path.realpath(sys.executable))')" -m venv $$clear .venv && \
	{ [ -z "$$clear" ] || touch .venv/.made-by-epifan; }
	$(INSTALL) -r requirements.txt
	@touch $@

$(BIN)/epifan: pyproject.toml service/version.py assets/vendor/build_plotly.py assets/vendor/package-lock.json .venv/run-pins
	$(INSTALL) --editable .
	@touch $@

.venv/dev-pins: requirements-dev.txt .venv/run-pins | $(BIN)/epifan
	$(INSTALL) -r requirements-dev.txt
	@touch $@
