"""Results that need no simulation."""
