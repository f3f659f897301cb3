PYTHON ?= python3
BIN := .venv/bin
# Where bytecode is not kept, every process would compile the libraries again.
export PYTHONDONTWRITEBYTECODE :=
TEST_PYTHON := OPENBLAS_NUM_THREADS=1 $(BIN)/python
# tests/conftest.py makes the groups. The browser's are the longest, and must stay first.
PYTEST := $(TEST_PYTHON) -m pytest --dist loadgroup --no-loadscope-reorder

.PHONY: serve quick test test-versions lint benchmark verify

serve: .venv/run.ready
	$(BIN)/front-explorer serve $(ARGS)

quick: .venv/dev.ready
	$(PYTEST) --numprocesses 2 -m "not slow" --ignore tests/browser $(ARGS)

# Two workers have the browser, and a third fills their waits. More only slow each other down.
test: .venv/dev.ready
	$(BIN)/python -m tests.browser.chromium & browser=$$!; \
	$(TEST_PYTHON) -m tests.compiling && wait $$browser
	$(PYTEST) --numprocesses 3 $(ARGS)

test-versions: .venv/dev.ready
	$(BIN)/python -m tests.versions $(ARGS)

lint: .venv/dev.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/biome ci --error-on-warnings

benchmark: .venv/dev.ready
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m benchmarks $(ARGS)

verify: .venv/dev.ready
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m verification --figure docs/validation.png $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

# uv is a minute quicker, but does not read pip's settings, which some networks need.
.venv/dev.ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python -e ".[dev]" \
		|| $(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ .venv/run.ready
