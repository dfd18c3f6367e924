"""A cache that is full, read-only, damaged or shared. No test here compiles more than one small kernel."""

import errno
import json
import os
import shutil
import subprocess
import sys
import threading
from dataclasses import replace
from urllib.error import HTTPError

import numba
import pytest

from benchmarks.harness import ROOT, running_server
from engine.simulation import ranks
from engine.storage import kernels, store
from engine.storage.folders import MARKER, fallbacks
from engine.storage.store import Store
from service.serving import compilers, locks, warm_up
from service.views import VIEWS
from tests.caches import kernel_folder
from tests.patience import eventually
from tests.service.servers import run_job

pytestmark = [pytest.mark.skipif(os.name == "nt", reason="they need gunicorn"), pytest.mark.usefixtures("client")]
NO_FALLBACK = "from engine.storage import folders; folders.temporary_roots = lambda in_memory: []"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"


def health(server):
    try:
        return json.loads(server.get("healthz"))
    except HTTPError as refusal:
        assert refusal.code == 503
        return json.load(refusal)


def python(program, folder=ROOT, **environment):
    command = [sys.executable, "-c", program]
    return subprocess.run(command, cwd=folder, env=os.environ | environment, check=True, capture_output=True, text=True)


def refuse_writes(monkeypatch, under):
    def write(path, content, usual=store.write_own):
        if path.is_relative_to(under):
            raise OSError(errno.ENOSPC, "No space left on device")
        usual(path, content)

    monkeypatch.setattr(store, "write_own", write)


def test_when_the_disk_fills_all_workers_move_to_one_fallback_and_keep_what_they_had(lone_cache, monkeypatch):
    one, other = Store("jobs"), Store("jobs")
    one.write("earlier", b"kept")
    one.write("progress", b"old")
    refuse_writes(monkeypatch, lone_cache)
    assert one.write("progress", b"new").parent == other.write("reply", b"done").parent
    assert [other.read("earlier"), other.read("progress"), one.read("reply")] == [b"kept", b"new", b"done"]


def test_with_no_cache_to_write_jobs_pass_between_servers_and_keep_their_cap(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    cache = tmp_path / "file" / "cache"  # Unlike a mode, this stops root too.
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("EPIFAN_CACHE_DIR", str(cache))
    monkeypatch.setenv("EPIFAN_HEAVY_JOBS", "1")
    monkeypatch.setattr(locks, "_store", Store("locks"))
    fallbacks(cache, "kernels", in_memory=False)[0].symlink_to(kernel_folder())
    with running_server("--workers", "1") as one, running_server("--workers", "1") as other:
        assert health(one) == {"status": "ok", "cache": "temporary"}
        with locks.waited_for("slot-0"), pytest.raises(HTTPError, match="503"):
            other.view("spread", paths=2_000_000)
        assert "cutting transmission" in run_job([one, other], "plan", {"paths": 300})
    assert len(list(tmp_path.glob("epifan-*-jobs"))) == 1


def test_with_no_room_anywhere_it_still_computes_and_says_so(cache_dir):
    with running_server(
        "--workers", "1", prelude=f"{NO_FALLBACK}; {FULL_DISK}", EPIFAN_CACHE_DIR=str(cache_dir)
    ) as server:
        assert health(server) == {"status": "ok", "cache": "none"}
        assert server.view("spread", paths=10)["summary"]
        assert server.view("plan")["summary"]
        assert run_job([server], "plan", {}) is None  # The page then asks the server itself.


def test_with_no_folder_a_lock_still_holds_within_the_worker(monkeypatch):
    monkeypatch.setattr(locks._store, "made_folders", tuple)
    with locks.waited_for("slot-0"):
        assert locks.take("slot-0") is None
    assert locks.take("slot-0")


def test_a_kernel_that_cannot_be_stored_still_runs_and_its_compiling_is_announced(lone_cache, monkeypatch, capsys):
    def kernel():
        scope = {"__file__": ranks.__file__, "__name__": ranks.__name__}
        exec("def double(number): return 2 * number", scope)
        return numba.njit(cache=True)(scope["double"])

    monkeypatch.setattr(kernels, "STORE", Store("kernels"))
    monkeypatch.setattr(kernels, "COMPILATIONS", kernels.Compilations())
    with monkeypatch.context() as meanwhile:
        refuse_writes(meanwhile, lone_cache.parent)
        assert kernel()(2) == 4
    assert "compiling" in capsys.readouterr().err
    assert [kernel()(3), kernel()(4)] == [6, 8]
    assert kernels.Compilations(begun=2, unstored=1, announced=True) == kernels.COMPILATIONS


def test_a_damaged_kernel_is_compiled_again_while_the_server_answers(tmp_path, monkeypatch, capfd):
    folder = tmp_path / "kernels"
    folder.mkdir()
    for path in (kernel_folder() / MARKER, *kernel_folder().glob(kernels.stored_name("*"))):
        shutil.copy(path, folder)
    for damaged in folder.glob("*-_sweep-*.kernel"):
        damaged.write_bytes(damaged.read_bytes()[:-100])
    monkeypatch.setenv("EPIFAN_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(locks, "_store", Store("locks"))
    held = locks.take(compilers._marker("duration"))  # This keeps the compilers at it for as long as the test needs.
    with running_server("--workers", "1") as server:
        assert health(server) == {"status": "compiling", "views": ["duration"]}
        assert "compiling" in capfd.readouterr().err
        assert server.view("spread", paths=10)["summary"]
        held.release()
        eventually(lambda: health(server) == {"status": "ok"})
        assert server.view("duration")["summary"]


def test_a_second_install_uses_the_same_kernels_and_another_processor_does_not(tmp_path):
    for package in ("engine", "service"):
        shutil.copytree(ROOT / package, tmp_path / package)
    program = "from service.serving import compilers as c; print(c.__file__, len(c.unready()))"
    second = python(f"{program}; c.exercise(c.VIEWS['spread'])", tmp_path)
    assert (second.stdout, second.stderr) == (f"{tmp_path}/service/serving/compilers.py 0\n", "")
    assert python(program, NUMBA_CPU_NAME="generic").stdout.endswith(f" {len(VIEWS)}\n")


def test_a_worker_with_no_compiler_compiles_for_itself_and_reports_a_failure(client, monkeypatch):
    go_on = threading.Event()

    def fail(scenario):
        go_on.wait()
        raise RuntimeError("broken")

    monkeypatch.setitem(VIEWS, "sis", replace(VIEWS["sis"], compute=fail))
    monkeypatch.setattr(warm_up, "_loaded", set(VIEWS) - {"sis"})
    monkeypatch.setattr(warm_up, "_failed", set())
    monkeypatch.setattr(compilers, "unready", list)
    monkeypatch.setattr(compilers, "are_working", bool)
    compiling = client.get("/healthz")
    go_on.set()
    assert (compiling.status_code, compiling.json) == (503, {"status": "compiling", "views": ["sis"]})
    eventually(lambda: client.get("/healthz").json == {"status": "failing", "views": ["sis"]})
    assert client.get("/healthz").status_code == 503
