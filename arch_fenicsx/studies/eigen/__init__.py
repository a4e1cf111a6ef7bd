"""Eigenproblems on a factored mesh: Arnoldi's method iterates on the map from right-hand sides to fields."""
