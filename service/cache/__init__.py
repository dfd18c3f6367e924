"""Results kept between requests, in files or in Redis."""
