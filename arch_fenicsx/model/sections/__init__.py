"""Cross-sections: their shapes, and their constants and stresses along a member."""
