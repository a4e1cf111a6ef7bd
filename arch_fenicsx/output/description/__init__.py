"""The model as it was understood, in words and tables."""
