"""Epifan for notebooks: the replies of its HTTP API, without a server. docs/api.md describes them."""

from service.api.notebook import forecast, run

__all__ = ["forecast", "run"]
