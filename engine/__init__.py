"""The mathematics: drivers, interventions, simulation and exact results."""

from engine.storage.kernels import use_kernel_store

use_kernel_store()
