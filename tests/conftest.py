import os
from pathlib import Path

# Before the engine is imported: tests keep their kernels between runs, and leave the user's cache alone.
os.environ["EPIFAN_CACHE_DIR"] = str(Path(__file__).parent.parent / ".pytest_cache" / "epifan")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def client():
    from app import server

    return server.test_client()


@pytest.fixture(scope="session")
def ask(client):
    """The API's reply for a view and its keys, which must be a success."""

    def ask(view, **keys):
        reply = client.get(f"/api/v1/{view}", query_string=keys)
        assert reply.status_code == 200, reply.text
        return reply.json

    return ask
