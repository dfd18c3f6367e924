"""Scenarios, views, the cache, the HTTP API and the command line."""
