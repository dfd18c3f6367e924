"""`import epifan` in a user's own project."""

import json
import os
import subprocess
import sys

import pytest

from benchmarks.harness import ROOT

NAMES = ("app", "components", "engine", "pages", "service")
BESIDE_OWN_MODULES = """
import engine
import epifan, json, sys
assert "service" not in sys.modules
summary = epifan.run("duration", paths=100)["summary"]
import app, components, pages, service
assert all(module.MINE for module in (app, components, engine, pages, service))
try:
    epifan.run("nothing")
except ValueError:
    print(json.dumps(summary))
"""
WITH_OWN_KERNEL = """
import numba, os

def settings():
    return dict(os.environ), {name: value for name, value in vars(numba.config).items() if name.isupper()}

before = settings()
import epifan
assert settings() == before
epifan.run("spread", paths=10)
assert settings() == before
numba.njit(cache=True)(lambda: 1)()
"""


def run_script(folder, text, **environment):
    (folder / "script.py").write_text(text)
    usual = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    settings = usual | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([sys.executable, "script.py"], cwd=folder, env=settings, check=True, stdout=subprocess.PIPE)


@pytest.mark.parametrize("path", ["{}.py", "{}/__init__.py"])
def test_it_works_beside_modules_with_the_same_names(tmp_path, ask, path):
    for name in NAMES:
        (tmp_path / path.format(name)).parent.mkdir(exist_ok=True)
        (tmp_path / path.format(name)).write_text("MINE = True")
    summary = json.loads(run_script(tmp_path, BESIDE_OWN_MODULES).stdout)
    # The kernels are compiled apart, and numba's rounding depends on what it compiled before.
    assert summary == pytest.approx(ask("duration", paths=100)["summary"], rel=1e-9)


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize("folder", ["", "chosen"])
def test_the_users_own_kernels_are_cached_as_they_would_be_without_it(tmp_path, folder):
    run_script(tmp_path, WITH_OWN_KERNEL, **({"NUMBA_CACHE_DIR": str(tmp_path / folder)} if folder else {}))
    [index] = tmp_path.rglob("*.nbi")
    assert index.is_relative_to(tmp_path / (folder or "__pycache__"))
