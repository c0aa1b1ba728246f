PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: all env test test-slow random-studies test-slurm test-windows test-install test-lowest bench bench-scale calibration field-record lint format generated constraints

all: $(READY)
	$(BIN)/snakemake

env: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "coverlife needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev,slurm]'
	$(BIN)/python -m compileall -q src
	touch $@

# The tests fill the cores already, and more threads would only wait for each other.
test test-slow random-studies: export OPENBLAS_NUM_THREADS = 1

test: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow"

test-slow: $(READY)
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

random-studies: $(READY)
	COVERLIFE_RANDOM_STUDIES=$${COVERLIFE_RANDOM_STUDIES:-1000} \
		$(BIN)/pytest -q -n auto --dist worksteal tests/random_studies

test-slurm: $(READY)
	bash tests/slurm/run.sh $(BIN)/python

test-windows: $(READY)
	bash tests/windows/run.sh $(BIN)/python

test-install:
	bash tests/install/run.sh $(PYTHON)

test-lowest:
	bash tests/install/lowest.sh $(PYTHON)

bench: $(READY)
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/exposure.py
	$(BIN)/python benchmarks/assessment.py
	$(BIN)/python benchmarks/treatment.py
	$(BIN)/python benchmarks/tables.py
	$(BIN)/python benchmarks/workflow.py

# With COVERLIFE_REAL_DATA, the trial against the field too.
calibration: $(READY)
	$(BIN)/python benchmarks/calibration.py

field-record: $(READY)
	$(BIN)/python benchmarks/field_record.py

bench-scale: $(READY)
	$(BIN)/python benchmarks/scale.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/snakefmt Snakefile workflow

# The JSON schema and the manual's page of models, from the code.
generated: $(READY)
	$(BIN)/python tools/generate.py

# Pins the newest releases, for every supported Python.
constraints: $(READY)
	$(BIN)/uv pip compile --quiet --upgrade --universal --python-version 3.11 --all-extras \
		--no-header --no-annotate pyproject.toml -o constraints.txt
