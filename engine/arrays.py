"""The array type that the engine passes around."""

from typing import Any

import numpy.typing as npt

Array = npt.NDArray[Any]
