"""From a model to the scaled system and back: load cases, influence lines and envelopes."""
