"""What acts on the structure and what holds it: loads, traffic, ground, braces and reactions."""
