"""The SIS epidemic with white noise in its transmission rate (Otunuga 2019)."""
