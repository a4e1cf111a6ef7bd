"""A structure out of its plane: its constants, what holds it, and its frame in scaled variables."""
