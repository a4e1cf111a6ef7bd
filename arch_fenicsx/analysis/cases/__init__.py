"""The load cases and the combinations without traffic, which `solve` and `envelope` both analyse."""
