"""The exact law of the pressure H = ∫φP for the CIR and Jacobi drivers, under any φ, by transform inversion."""
