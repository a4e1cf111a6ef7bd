"""Eigenproblems on a factored mesh: SLEPc iterates on the map from right-hand sides to fields."""
