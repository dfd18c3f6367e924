"""What a page shows, for a notebook or a terminal, where there is no browser to style it."""
