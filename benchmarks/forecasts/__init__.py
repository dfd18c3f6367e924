"""Scoring forecasts on past tasks, and fitting the pooled method to them. docs/forecasts.md has the commands."""
