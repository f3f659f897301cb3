PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test test-versions lint benchmark verify

serve: .venv/run.ready
	$(BIN)/front-explorer serve $(ARGS)

test: .venv/dev.ready
	$(BIN)/python -m compileall -q explorer
	$(BIN)/python -m tests.browser.chromium & browser=$$!; \
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --ignore tests/browser --numprocesses 2 $(ARGS) \
		&& wait $$browser
	$(BIN)/python -m pytest tests/browser $(ARGS)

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
	$(BIN)/python -m verification --figure docs/validation.png $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

# uv is a minute quicker, but does not read pip's settings, which some networks need.
.venv/dev.ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -e ".[dev]" \
		|| $(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ .venv/run.ready
