"""Plotly's script, cut down to the kinds of chart that Epifan draws.

The Python package ships only the whole script, whose maps and 3-D charts take a browser 0.5 s to start. It is a list
of modules that load each other on demand, so those that no kept chart reaches can be left out.
"""

import re
from importlib.resources import files

_KNOWN = "plotly.js v4.1.1"  # the browser tests have run on this one; any other is served whole
_KINDS = ("heatmap", "contour")  # beside scatter, which is part of the core
_MODULE = re.compile(r"(?<=;)(?=var [\w$]+=W\()")
_LOADED = re.compile(r"(?<![\w$.])([\w$]{2,3})\(\)")
_REGISTERED = re.compile(r"(?<=\.register\(\[)[^]]*")
_DEFINED = re.compile(r"[ ,]([\w$]{2,3})=(?:W|Ea)\(")  # by the bundler's two wrappers, as it has shortened their names


def plotly_script() -> str:
    whole = files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8")
    if _KNOWN not in whole[:100]:
        return whole
    head, *parts, entry = _MODULE.split(whole)
    modules = {name: part for part in parts for name in _DEFINED.findall(part)}

    def is_wanted(name: str) -> bool:
        return any(f'name:"{kind}"' in modules[_LOADED.findall(modules[name])[0]] for kind in _KINDS)

    def wanted(listed: re.Match[str]) -> str:
        return ",".join(f"{name}()" for name in _LOADED.findall(listed[0]) if is_wanted(name))

    entry = _REGISTERED.sub(wanted, entry)
    kept, unread = set[str](), [entry]
    while unread:
        reached = {modules[name] for name in _LOADED.findall(unread.pop()) if name in modules} - kept
        kept |= reached
        unread += reached
    return head + "".join(part for part in parts if part in kept) + entry
