"""The search for the worst placements of the traffic, where its effects do not add up."""
