"""Keys and fields as text: the command line's help, and the pages that `make docs` writes."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

from service.casefiles import reading
from service.casefiles.choices import Choices
from service.runs import from_case_file
from service.runs.links import value_text
from service.scenarios.base import Key, Scenario
from service.views import VIEWS
from service.views.fields import Field, Fields

_ABOUT_FIELDS = """\
Generated from the declarations by `make docs`. `size_{mean,q50}` stands for `size_mean` and `size_q50`. `q05` is the
5th percentile, `sd` a standard deviation, and `_se` the standard error of a simulated value. Shares run from 0 to 1.
*Exact* values use no random numbers. The `difference_` fields come with a [pin](api.md#http)."""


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


def field_meaning(field: Field) -> str:
    sentences = (
        field.meaning,
        field.options and f"One of {', '.join(f'`{option}`' for option in field.options)}.",
        field.errors and "With `_se`.",
        field.over and f"Along `{field.over}`.",
        field.rows and f"A row for each {field.rows}.",
        field.when and f"Only when {field.when}.",
    )
    return " ".join(str(sentence) for sentence in sentences if sentence)


def fields_markdown() -> str:
    lines = ["# Fields", "", _ABOUT_FIELDS]
    added = Fields(from_case_file.OF_THE_FILE, (), about="Beside those of forecast, outbreak or plan:")
    others = {"cases": reading.FIELDS, "forecast from a file": added}
    for title, fields in ({name: view.fields for name, view in VIEWS.items()} | others).items():
        lines += ["", f"## {title}", *(["", fields.about] if fields.about else [])]
        for heading, part in (("Summary", fields.summary + fields.differences), ("Series", fields.series)):
            lines += ["", f"| {heading} | Unit | Basis | Meaning |", "|---|---|---|---|"] if part else []
            lines += [f"| `{each.family}` | {each.unit} | {each.basis} | {field_meaning(each)} |" for each in part]
    return "\n".join(lines)


GENERATED = {"docs/keys.md": keys_markdown, "docs/fields.md": fields_markdown}

if __name__ == "__main__":
    for path, write in GENERATED.items():
        Path(path).write_text(write() + "\n", encoding="utf-8")
