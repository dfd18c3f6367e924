"""The keys of a view as text, for the command line's help and for docs/keys.md (`python -m service.reference`)."""

import textwrap
from collections.abc import Iterator

from service.casefiles.choices import Choices
from service.scenarios.base import Key, Scenario
from service.stored import value_text
from service.views import VIEWS


def meaning(key: Key) -> str:
    title = " ".join(filter(None, [key.label, key.symbol, key.unit and f"({key.unit})"]))
    applies = f" Applies when {' and '.join(map(str, key.when))}." if key.when else ""
    return f"{title}. {key.help}{applies}"


def _rows(keys: type[Scenario]) -> Iterator[tuple[str, str, str, str]]:
    """Name, default, accepted values and meaning."""
    for name, key in keys.declared().items():
        default = keys.model_fields[name].default
        shown = f"({key.unset})" if default is None else value_text(default)
        yield name, shown, keys.expectation(name), meaning(key)


def keys_help(title: str, keys: type[Scenario]) -> str:
    lines = [f"{title}:", ""]
    for name, default, accepted, about in _rows(keys):
        lines += [f"  {name}={default}", textwrap.indent(textwrap.fill(f"{about} Takes {accepted}.", 90), " " * 6)]
    return "\n".join(lines)


def keys_markdown() -> str:
    lines = ["# Keys", "", "Generated from the declarations by `make docs`. Sliders show narrower ranges than these."]
    for title, keys in ({name: view.scenario for name, view in VIEWS.items()} | {"cases": Choices}).items():
        lines += ["", f"## {title}", "", "| Key | Default | Accepts | Meaning |", "|---|---|---|---|"]
        lines += [
            f"| `{name}` | {default and f'`{default}`'} | {takes} | {about} |"
            for name, default, takes, about in _rows(keys)
        ]
    return "\n".join(lines)


if __name__ == "__main__":
    print(keys_markdown())
