"""Starting and watching real servers. Every process here is the test's own."""

import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
import redis

from benchmarks.harness import ROOT
from tests.patience import HUNG_SECONDS, eventually

DIRECT = build_opener(ProxyHandler({}))
# A prelude for a server, which would otherwise take a Redis that a busy machine has kept waiting for a dead one.
PATIENT_WITH_REDIS = f"from service.cache import in_redis; in_redis._PATIENCE = {HUNG_SECONDS}"


def run_job(servers, view, values):
    """The job's answer, or None if it could not be started."""
    if (poll := start_job(servers, view, values)) is None:
        return None
    return json.loads(eventually(poll)["job-result"]["data"]["body"])["display"]["answer"]


def start_job(servers, view, values):
    """As Dash's renderer does it, starting the job on the first server. Returns a function that polls the last."""
    page = servers[0].get(view).decode()
    config = json.loads(page.partition('id="_dash-config" type="application/json">')[2].partition("</script>")[0])
    request = {"id": "1", "view": view, "body": {"values": values, "before": {}}}
    body = {
        "output": "job-result.data",
        "outputs": {"id": "job-result", "property": "data"},
        "inputs": [{"id": "job-request", "property": "data", "value": request}],
        "changedPropIds": ["job-request.data"],
    }

    def post(server, **query):
        address = f"{server.url}_dash-update-component?{urlencode(query | {'endId': config['end_id']})}"
        with DIRECT.open(
            Request(address, json.dumps(body).encode(), {"Content-Type": "application/json"}), timeout=HUNG_SECONDS
        ) as reply:
            return json.load(reply)

    handles = post(servers[0])
    if "job" not in handles:
        return None
    return lambda: post(servers[-1], cacheKey=handles["cacheKey"], job=handles["job"]).get("response")


def started_worker(**environment):
    program = f"{PATIENT_WITH_REDIS}; from service.cli import main; main()"
    return started(sys.executable, "-c", program, "worker", "--workers", "1", **environment)


@contextmanager
def started(*command, **environment):
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | environment, stdout=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                for member in [parent := psutil.Process(process.pid), *parent.children(recursive=True)]:
                    member.kill()


@contextmanager
def running_redis(port):
    with started("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""):
        eventually(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0)
        yield redis.Redis("127.0.0.1", port)


def free_port():
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("EPIFAN_REQUIRE_BROWSER") == "1" else pytest.skip)("redis-server is not on PATH")
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]
