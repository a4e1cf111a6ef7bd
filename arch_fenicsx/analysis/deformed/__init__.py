"""Cases that do not add up: equilibrium in the deformed shape, and ground that only pushes."""
