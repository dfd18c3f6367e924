"""Starting and watching real servers. Every process here is the test's own."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
import redis

from benchmarks.harness import ROOT

DIRECT = build_opener(ProxyHandler({}))


def eventually(attempt):
    deadline = time.monotonic() + 90
    while not (result := attempt()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result


def run_job(servers, view, values, fetch=True):
    """As Dash's renderer does it, starting the job on the first server and polling the last."""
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
            Request(address, json.dumps(body).encode(), {"Content-Type": "application/json"}), timeout=60
        ) as reply:
            return json.load(reply)

    handles = post(servers[0])
    if "job" not in handles or not fetch:
        return None
    result = eventually(lambda: post(servers[-1], cacheKey=handles["cacheKey"], job=handles["job"]).get("response"))
    return json.loads(result["job-result"]["data"]["body"])["display"]["answer"]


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
