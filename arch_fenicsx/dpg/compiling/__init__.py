"""UFL compiled by FFCx into kernels for one element, and the cache that keeps them."""
