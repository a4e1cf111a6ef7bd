"""What one asks of a frame, on a given mesh or to a tolerance. Any theory will do."""
