"""A first visitor must not wait for a kernel that the warm-up left out."""

import subprocess
import sys

PROGRAM = """
import gc
from numba.core.dispatcher import Dispatcher
from service.runs.run import Run
from service.serving.compilers import exercise
from service.views import VIEWS

def loaded():
    kernels = [each for each in gc.get_objects() if issubclass(type(each), Dispatcher)]
    return {(each.__name__, str(signature)) for each in kernels for signature in each.signatures}

for view in VIEWS.values():
    exercise(view)
before = loaded()
for view in VIEWS.values():
    Run.parse(view, {}).compute()
print(bool(before), sorted(name for name, _ in loaded() - before))
"""


def test_the_default_of_each_view_needs_no_further_kernel():
    ran = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == "True []"
