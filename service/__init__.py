"""All between a request and the engine. pyproject.toml holds the order in which the folders may import each other."""
