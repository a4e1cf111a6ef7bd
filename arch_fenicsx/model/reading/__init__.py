"""Reading what was typed: encodings, words, numbers with units, and positions."""
