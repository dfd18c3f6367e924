"""The pieces from which pages build their charts."""
