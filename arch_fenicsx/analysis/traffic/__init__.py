"""A force that moves along the arch: its effects, and where traffic makes them greatest."""
