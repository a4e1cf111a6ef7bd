"""`python -m arch_fenicsx` is the command line."""

from .cli import main

main()
