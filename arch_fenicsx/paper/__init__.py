"""The researcher's door: the paper's scaled problem, posed as a frame of one member."""
