"""A structure in the paper's scaled variables, as a frame and its loading."""
