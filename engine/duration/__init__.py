"""How long an SIR epidemic lasts (Lefebvre 2022)."""
