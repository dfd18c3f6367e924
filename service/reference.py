"""The keys of a view as text, for the command line's help and for docs/keys.md (`python -m service.reference`)."""

import textwrap
from collections.abc import Iterator
from typing import Any

from service.stored import value_text
from service.views import VIEWS
from service.views.base import View


def _rows(view: View[Any]) -> Iterator[tuple[str, str, str, str]]:
    """Name, default, accepted values and meaning."""
    for name, key in view.scenario.declared().items():
        default = view.scenario.model_fields[name].default
        title = " ".join(filter(None, [key.label, key.symbol, key.unit and f"({key.unit})"]))
        applies = f" Applies when {' and '.join(map(str, key.when))}." if key.when else ""
        shown = f"({key.unset})" if default is None else value_text(default)
        yield name, shown, view.scenario.expectation(name), f"{title}. {key.help}{applies}"


def keys_help(view: View[Any]) -> str:
    lines = [f"{view.name}: {view.question}", ""]
    for name, default, accepted, meaning in _rows(view):
        lines += [f"  {name}={default}", textwrap.indent(textwrap.fill(f"{meaning} Takes {accepted}.", 90), " " * 6)]
    return "\n".join(lines)


def keys_markdown() -> str:
    lines = ["# Keys", "", "Generated from the declarations by `make docs`. Sliders show narrower ranges than these."]
    for view in VIEWS.values():
        lines += ["", f"## {view.name}", "", "| Key | Default | Accepts | Meaning |", "|---|---|---|---|"]
        lines += [f"| `{name}` | `{default}` | {takes} | {meaning} |" for name, default, takes, meaning in _rows(view)]
    return "\n".join(lines)


if __name__ == "__main__":
    print(keys_markdown())
