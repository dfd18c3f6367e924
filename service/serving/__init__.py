"""Running as a server: starting, limits on load, long jobs and security headers."""
