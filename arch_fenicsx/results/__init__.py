"""Solutions in the engineer's terms: load cases, stability, influence lines and envelopes."""
