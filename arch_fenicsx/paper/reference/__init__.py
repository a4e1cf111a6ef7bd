"""What DPG is compared with: the exact solution, and the reduced-strain finite element method."""
