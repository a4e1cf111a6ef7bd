"""`check`: one verdict on a design. Each item has a module, and `check.py` puts them together."""
