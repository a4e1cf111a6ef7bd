"""Parameter sweeps, shared among MPI ranks and safe to interrupt."""
