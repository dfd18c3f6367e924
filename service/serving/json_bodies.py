"""How every route reads JSON."""

from typing import Any

from flask.json.provider import DefaultJSONProvider

from service.errors import InputError

MOST_DEPTH = 100  # Epifan's pages send a tenth of this, and Python's own recursion ends near 1,000.


class ShallowJSON(DefaultJSONProvider):
    """JSON that is just shallow enough to be read would still overflow the stack of whatever walks it next."""

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        too_deep = InputError("body", f"The JSON is nested over {MOST_DEPTH} deep. Send it flatter.")
        try:
            content = super().loads(s, **kwargs)
        except RecursionError:
            raise too_deep from None
        if _is_too_deep(content):
            raise too_deep
        return content


def _is_too_deep(content: Any) -> bool:
    level = [content]
    for _ in range(MOST_DEPTH + 1):
        level = [each for each in level if isinstance(each, dict | list)]
        if not level:
            return False
        level = [part for each in level for part in (each.values() if isinstance(each, dict) else each)]
    return True
