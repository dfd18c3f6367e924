"""The mathematics: drivers, interventions, simulation and exact results."""

from engine.kernel_cache import use_kernel_cache

use_kernel_cache()
