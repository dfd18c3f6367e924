"""Monte Carlo simulation, in numba."""
