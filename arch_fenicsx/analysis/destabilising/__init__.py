"""Where the traffic is worst for buckling, in the plane and out of it.

For a fixed mode, the inverse of the factor is linear in the forces, and so in the load. `work.py` has that
function and its influence line, and `bound.py` the preloads whose modes start the search of `search.py`.
"""
