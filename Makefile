# Each target finds or builds its own environment: see scripts/python-with.
with = python=$$(sh scripts/python-with $(1))

.PHONY: demo test lint benchmark

demo:
	@$(call with) && for demo in demos/*.py; do printf '\n== %s\n' $$demo; "$$python" $$demo || exit; done
	@printf '\nThe pictures are in results/.\n'

test:
	@$(call with,test) && "$$python" -m pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal

lint:
	@$(call with,lint) && "$$python" -m ruff check . && "$$python" -m ruff format --check . && "$$python" -m mypy

benchmark:
	@$(call with,benchmark) && for part in accuracy references scaled real_arches structures modes second_order output sweeps; do "$$python" benchmarks/$$part.py || exit; done
