"""The notebook in docs/examples, and showing a result in a user's own project."""

import sys

import nbformat
from jupyter_client import KernelManager
from nbclient import NotebookClient

from benchmarks.harness import ROOT
from tests.patience import HUNG_SECONDS
from tests.service.test_import import NAMES, run_script

EXAMPLES = ROOT / "docs" / "examples"
BESIDE_OWN_MODULES = """
import epifan, pickle, sys
assert not {"dash", "pandas", "plotly"} & sys.modules.keys()
result = pickle.loads(pickle.dumps(epifan.run("duration", paths=100)))
assert result.figure().data and len(result.table())
import components, engine, pages, service
assert components.MINE and pages.MINE and engine.MINE and service.MINE
print(result)
"""


def test_the_notebook_runs_and_shows_answers_tables_and_charts(monkeypatch, tmp_path):
    notebook = nbformat.read(EXAMPLES / "notebook.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "Clear its outputs before committing it."
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager = KernelManager()
    manager.kernel_spec.argv[0] = sys.executable  # A kernel of the same name may be another environment's.
    client = NotebookClient(notebook, manager, timeout=HUNG_SECONDS, startup_timeout=HUNG_SECONDS)
    client.execute(cwd=EXAMPLES, cleanup_kc=True)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = [output.data for output in outputs if "data" in output]
    html = "".join(each.get("text/html", "") for each in shown)
    for words in ("Places with a forecast: 3 of 3.", "Beds run out", "<th>weekly_q50</th>", "Cut needed now"):
        assert words in html
    assert sum("application/vnd.plotly.v1+json" in each for each in shown) == 4


def test_a_result_is_shown_beside_modules_with_the_names_of_epifans(tmp_path):
    for name in NAMES:
        (tmp_path / f"{name}.py").write_text("MINE = True")
    assert b"When will it be over?" in run_script(tmp_path, BESIDE_OWN_MODULES, PYTHONUTF8="1").stdout
