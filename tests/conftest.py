import os
import shutil
import tempfile
from pathlib import Path

# Before the engine is imported: tests keep their kernels between runs, and leave the user's cache alone.
os.environ["EPIFAN_CACHE_DIR"] = str(Path(__file__).parent.parent / ".pytest_cache" / "epifan")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from engine.storage import folders
from tests.caches import RUN_FOLDER, share_kernels, share_results

# Before the service is imported: each test process has jobs and locks of its own.
OWN_CACHE = Path(tempfile.mkdtemp(prefix="epifan-tests-"))
os.environ["EPIFAN_CACHE_DIR"] = str(share_kernels(OWN_CACHE))
os.environ.setdefault(RUN_FOLDER, str(OWN_CACHE))  # The workers inherit it from the process that starts them.
share_results(OWN_CACHE, among="clients")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    """The engine's files are short, so with them last no process is left to finish a long file alone."""
    engine = config.rootpath / "tests" / "engine"
    items.sort(key=lambda item: item.path.is_relative_to(engine))


def pytest_unconfigure():
    shutil.rmtree(OWN_CACHE, ignore_errors=True)


@pytest.fixture
def cache_dir(tmp_path):
    """For a server that shares nothing with any other but the compiled kernels."""
    return share_kernels(tmp_path / "cache")


@pytest.fixture
def lone_cache(tmp_path, monkeypatch):
    """The cache of any store that the test makes. Its only fallback is the folder `temporary` beside it."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("EPIFAN_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(folders, "temporary_roots", lambda in_memory: [tmp_path / "temporary"])
    return tmp_path / "cache"


@pytest.fixture
def no_second_start(monkeypatch):
    """For tests of results. A server drops work that overruns its estimate, and starts it again in another process."""
    from service.serving import capacity

    monkeypatch.setattr(capacity, "_clock", lambda: lambda: None)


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
