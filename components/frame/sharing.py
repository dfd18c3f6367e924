"""A link as a QR code that other devices can follow, and a scenario as lines of Python."""

import ipaddress
import json
import socket
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

import psutil
import segno
from flask import current_app, request

from service.errors import InputError, quoted
from service.runs.links import short_values
from service.runs.run import Run

_LONGEST_CODE = 2300  # characters; past this, phones cannot read a code from a screen
_EVERY_ADDRESS = ("0.0.0.0", "::")
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "utun", "tun", "wg")  # networks that no phone is on


def shareable(link: str) -> dict[str, str | bool | None]:
    """The link for others, its code as an image's address, and what to tell whoever shows it.

    With `is_local`, that advice says which phones can follow the link, if any.
    """
    try:
        parts, port = urlsplit(link), urlsplit(link).port or 80
    except ValueError:
        raise InputError("link", f"{quoted(link)} is not a link. Reload the page.") from None
    advice, command = "Scan it to open this on a phone.", None
    if _is_local(parts.hostname):
        if address := _network_address():
            link = parts._replace(netloc=f"{address}:{port}").geturl()
            advice = f"Scan it with a phone on this computer's network. It opens http://{address}:{port}."
        elif _is_local(request.remote_addr):
            advice = (
                "Only this computer can open this. For phones on its network, "
                "stop Epifan in the terminal where it runs (Ctrl+C), and start it there with:"
            )
            command = f"epifan --host 0.0.0.0 --port {port}"
        else:  # as in a container, which does not know its host's address
            advice = "Only this computer can open this. For phones, open Epifan by this computer's network address."
    data = link.encode(errors="replace")
    if len(data) > _LONGEST_CODE:
        return {"link": link, "code": None, "advice": "This link is too long for a QR code. Copy it, or save a file."}
    code = segno.make_qr(data, error="l").svg_data_uri(light="#fff", border=4, omitsize=True)
    return {"link": link, "code": code, "advice": advice, "command": command, "is_local": _is_local(parts.hostname)}


def _is_local(host: str | None) -> bool:
    with suppress(ValueError):
        return host in _EVERY_ADDRESS or ipaddress.ip_address(host or "").is_loopback
    return host == "localhost"


def _network_address() -> str | None:
    """This machine's, if the server listens on it and the visitor sits at it."""
    listening = current_app.config.get("EPIFAN_HOST") or request.environ.get("SERVER_NAME")
    if listening not in _EVERY_ADDRESS or not _is_local(request.remote_addr):
        return None
    working = [name for name, state in psutil.net_if_stats().items() if state.isup]
    found = [
        (name.lower().startswith(_VIRTUAL), not address.is_private, str(address))
        for name in working
        for each in psutil.net_if_addrs().get(name, ())
        if each.family == socket.AF_INET
        and not ((address := ipaddress.ip_address(each.address)).is_loopback or address.is_link_local)
    ]
    return min(found)[2] if found else None


def notebook_code(run: Run[Any]) -> str:
    values = {
        name: json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
        for name, value in short_values(run).items()
    }
    own = [f"{name}={value}" for name, value in values.items() if name.isidentifier()]
    pins = ", ".join(f'"{name}": {value}' for name, value in values.items() if not name.isidentifier())
    arguments = [f'"{run.view.name}"', *own, *[f"**{{{pins}}}"] * bool(pins)]
    call = ", ".join(arguments) if len(arguments) <= 3 else "".join(f"\n    {each}," for each in arguments) + "\n"
    return (
        f'import epifan\n\nresult = epifan.run({call})\nsummary, series = result["summary"], result["series"]\nresult\n'
    )
