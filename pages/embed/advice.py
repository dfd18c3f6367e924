"""What someone must know before she pastes an embed: who can open it, which sites may show it, and what it reveals."""

import ipaddress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from service.errors import InputError, quoted
from service.runs.run import Run

_LOCAL_ENDINGS = (".local", ".lan", ".internal", ".home.arpa")
_HOW_TO_ALLOW = (
    "To allow yours, whoever runs this Epifan adds its address, such as https://courses.example.edu, "
    "to the setting EPIFAN_EMBED_ORIGINS, and restarts Epifan."
)
_THIS_COMPUTER = (
    "This address opens only on this computer. For anyone else, make the embed on an Epifan that they can reach."
)
_THIS_NETWORK = "This address opens only on your own network. Readers elsewhere will see an empty frame."
_NOT_HTTPS = "This Epifan is not served by https, so a site that is will not show it."
_COUNTS = (
    "This publishes your own counts. They are in the code, with the names of their file and place, "
    "so anyone who sees your page can read them."
)


@dataclass(frozen=True)
class Advice:
    text: str
    warns: bool


def advice_on(run: Run[Any], origin: str, allowed: list[str]) -> list[Advice]:
    """`origin` is where her browser found Epifan, which behind a proxy the server cannot know."""
    warnings = []
    if any(scenario.is_private for scenario in (run.scenario, *run.pins)):
        warnings.append(_COUNTS)
    if limit := _limit_of(origin):
        warnings.append(limit)
    return [*(Advice(text, warns=True) for text in warnings), _on_sites(allowed)]


def _on_sites(allowed: list[str]) -> Advice:
    if not allowed:
        return Advice(f"This server lets no other site show it yet. {_HOW_TO_ALLOW}", warns=True)
    if "*" in allowed:
        return Advice("This server lets any website show it, since its setting EPIFAN_EMBED_ORIGINS is *.", warns=False)
    return Advice(f"This server lets only these sites show it: {', '.join(allowed)}. {_HOW_TO_ALLOW}", warns=False)


def _limit_of(origin: str) -> str:
    """What keeps readers from this origin, if anything does."""
    try:
        parts = urlsplit(origin)
    except ValueError:
        raise InputError("origin", f"{quoted(origin)} is not an address. Reload the page.") from None
    host = parts.hostname or ""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        is_this_computer = host == "localhost" or host.endswith(".localhost")
        is_this_network = "." not in host or host.endswith(_LOCAL_ENDINGS)
    else:
        is_this_computer = address.is_loopback or address.is_unspecified
        is_this_network = not address.is_global
    if is_this_computer:
        return _THIS_COMPUTER
    if is_this_network:
        return _THIS_NETWORK
    return "" if parts.scheme == "https" else _NOT_HTTPS
