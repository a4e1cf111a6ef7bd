"""The DPG method for any theory on any frame: compile, condense, solve the traces, refine."""
