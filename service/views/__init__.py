"""Every view, by name."""

from typing import Any

from service.errors import InputError, quoted
from service.views.base import View
from service.views.drivers import DRIVERS
from service.views.duration import DURATION
from service.views.endemic import ENDEMIC
from service.views.forecast import FORECAST
from service.views.outbreak import OUTBREAK
from service.views.plan import PLAN
from service.views.risk import RISK
from service.views.sis import SIS
from service.views.spread import SPREAD

VIEWS: dict[str, View[Any]] = {
    view.name: view for view in (SPREAD, RISK, DRIVERS, ENDEMIC, SIS, DURATION, OUTBREAK, PLAN, FORECAST)
}


def find_view(name: object) -> View[Any]:
    if not isinstance(name, str) or name not in VIEWS:
        raise InputError("view", f"{quoted(name)} is not a view. The views are {', '.join(VIEWS)}.")
    return VIEWS[name]
