# Each target sets up what it needs in .venv. On Windows, see the README.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-lessons test-hosting test-install lint scripts browser kernels

run: .venv/app.installed
	$(BIN)/streamlit run app.py

kernels: .venv/dev.installed
	$(BIN)/python -m tests.compile_kernels

test: browser kernels
	$(BIN)/python -m pytest -n 2 --dist worksteal

test-lessons: browser kernels
	$(BIN)/python -m pytest -n 2 --dist worksteal -m lessons tests/browser tests/ui

test-hosting: .venv/dev.installed browser
	$(BIN)/python -m pytest -n 2 --dist worksteal -m hosting tests/browser

test-install: .venv/dev.installed browser
	$(BIN)/python -m pytest -n 2 --dist worksteal -m install tests/browser/test_install.py

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The JavaScript checks, which alone need Node.
scripts: node_modules/.package-lock.json
	npx --no -- biome ci --error-on-warnings
	npx --no -- tsc --project jsconfig.json
	node --test tests/js/*.test.js

node_modules/.package-lock.json: package-lock.json
	@if ! command -v npm >/dev/null && [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq npm >/dev/null; \
	fi
	npm ci

# Debian's Chromium and nginx where we may install them. Elsewhere, the system's Chromium or else
# Playwright's, and the tests that need nginx skip without it.
browser: .venv/dev.installed
	@if ! { command -v chromium-headless-shell && command -v nginx; } >/dev/null && [ "$$(id -u)" = 0 ] \
		&& grep -qs '^ID=debian' /etc/os-release; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive \
			apt-get install -y -qq --no-install-recommends chromium-headless-shell nginx fonts-dejavu-core >/dev/null; \
	fi
	$(BIN)/python -m benchmarks.harness

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "DSRACO needs Python 3.11 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/app.installed: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	@touch $@

.venv/dev.installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	@touch $@
