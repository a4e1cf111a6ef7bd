"""Out of the plane: buckling, vibration, and the response to lateral loads."""
