"""The analyses of a structure: load cases, stability, influence lines, envelopes and load paths."""
