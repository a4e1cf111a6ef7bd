"""How the structure responds, in a case, an envelope or a mode."""
