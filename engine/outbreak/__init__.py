"""SEIRD epidemics under a random transmission rate, and the search for a measure that is enough."""
