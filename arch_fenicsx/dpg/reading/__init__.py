"""UFL read with NumPy: the forms as differential equations, and the laws of the joints."""
