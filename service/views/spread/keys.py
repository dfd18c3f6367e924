"""The keys of the spread view."""

from typing import Annotated

from engine.simulation.schedule import schedule
from service.scenarios.driver import DriverKeys
from service.scenarios.intervention import PHI, InterventionKeys
from service.scenarios.simulation import SimulationKeys, check_work


class SpreadScenario(SimulationKeys, DriverKeys, InterventionKeys):
    phi: Annotated[str, PHI] = "exponential"

    def seconds(self) -> float:
        return 3e-9 * self.paths * schedule(self.build_driver(), self.build_intervention(), self.horizon).work_per_path

    def check(self) -> None:
        super().check()
        plan = schedule(self.build_driver(), self.build_intervention(), self.horizon)
        check_work(self.paths, plan.steps, plan.work_per_path, long_tail=plan.steps > 2 * plan.whole_steps)
