# Each target finds or builds its own environment: see scripts/python-with.
python_with = sh scripts/python-with

.PHONY: demo test lint benchmark

demo:
	@for demo in demos/*.py; do printf '\n== %s\n' $$demo; $(python_with) "" $$demo || exit; done
	@printf '\nThe pictures are in results/.\n'

test:
	@$(python_with) test -m pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal

lint:
	@$(python_with) lint -m ruff check .
	@$(python_with) lint -m ruff format --check .
	@$(python_with) lint -m mypy

benchmark:
	@for part in accuracy references scaled real_arches structures bridges envelopes masonry modes second_order checks paths snapping layers output sweeps; do $(python_with) benchmark benchmarks/$$part.py || exit; done
