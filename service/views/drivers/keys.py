"""The keys of the drivers view."""

from dataclasses import replace
from typing import Annotated

from engine.drivers import Cir, Driver, Linear, matched
from engine.simulation.schedule import Schedule, schedule
from service.scenarios.base import Key
from service.scenarios.driver import CAP, DRIVER, VOLATILITY, DiffusionKeys
from service.scenarios.intervention import DECAY, PHI, InterventionKeys
from service.scenarios.simulation import HORIZON, PATHS, SimulationKeys, check_work

LINEAR = Key(
    "Compare with",
    "Adds the spiky (linear) driver, matched in the same way.",
    options=(("no", "Open-ended"), ("yes", "Open-ended and spiky")),
)


class DriversScenario(SimulationKeys, DiffusionKeys, InterventionKeys):
    phi: Annotated[str, PHI] = "exponential"
    decay: Annotated[float, DECAY] = 0.2
    driver: Annotated[str, replace(DRIVER, help="The others are matched to it.", options=(("jacobi", "Capped"),))] = (
        "jacobi"
    )
    volatility: Annotated[float, VOLATILITY] = 1.5
    cap: Annotated[float, CAP] = 0.5
    horizon: Annotated[float, replace(HORIZON, label="Day looked at", help="The day of the charts.", unit="")] = 10.0
    paths: Annotated[int, PATHS] = 10_000
    linear: Annotated[str, LINEAR] = "no"

    def build_drivers(self) -> dict[str, Driver]:
        jacobi = self.build_driver()
        drivers = {"jacobi": jacobi, "cir": matched(Cir, jacobi)}
        return drivers | ({"linear": matched(Linear, jacobi)} if self.linear == "yes" else {})

    def plans(self) -> list[Schedule]:
        return [schedule(driver, self.build_intervention(), self.horizon) for driver in self.build_drivers().values()]

    def seconds(self) -> float:
        return 2e-9 * self.paths * sum(plan.work_per_path for plan in self.plans())

    def check(self) -> None:
        super().check()
        plans = self.plans()
        long_tail = plans[0].steps > 2 * plans[0].whole_steps
        check_work(self.paths, max(plan.steps for plan in plans), sum(plan.work_per_path for plan in plans), long_tail)
