# Each target sets up what it needs in .venv. Only `lint` needs Node.
PYTHON ?= python3
BIN := .venv/bin
# Where uv is at hand, PIP="uv pip" is quicker.
PIP ?= $(BIN)/pip
# Kernels must find this environment's Python first.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export VIRTUAL_ENV := $(CURDIR)/.venv

.PHONY: lab app site test test-quick lint bench notebooks screenshots

# After a reload, a notebook that is not trusted shows saved pictures in place of its widgets.
lab: .venv/lab.stamp
	$(BIN)/jupyter trust notebooks/[0-9][0-9]_*.ipynb >/dev/null
	$(BIN)/jupyter lab --ServerApp.root_dir=. notebooks/01_quickstart.ipynb $(LAB_ARGS)

# Voilà, with a way for the Stop button to reach the kernel.
app: .venv/app.stamp
	$(BIN)/python -m pqser_widgets.widgets._shared.compat._voila app/workbench.ipynb $(APP_ARGS)

site: .venv/site.stamp
	$(BIN)/python scripts/build_site.py site

# Two processes, each with one BLAS thread: on small matrices more only wait for each other.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2

test: .venv/dev.stamp
	$(PYTEST) --dist loadgroup
	$(PYTEST) --dist loadscope --nbval --nbval-current-env \
		--nbval-sanitize-with notebooks/nbval.cfg -W default notebooks

test-quick: .venv/dev.stamp
	$(PYTEST) -m "not browser"

lint: .venv/dev.stamp node_modules/.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	node_modules/.bin/tsc --checkJs
	node_modules/.bin/biome check --error-on-warnings

bench: .venv/dev.stamp
	$(BIN)/python benchmarks/sort.py

notebooks: .venv/dev.stamp
	$(BIN)/python scripts/run_notebooks.py

screenshots: .venv/dev.stamp
	$(BIN)/python scripts/screenshots.py

.venv/%.stamp: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) install --quiet --editable ".[$*]"
	touch $@

node_modules/.stamp: package.json
	npm install --no-audit --no-fund
	touch $@
