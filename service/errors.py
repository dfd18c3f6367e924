"""The errors that a user may meet, each with a message fit to show."""


class InputError(Exception):
    """Bad input, with a message fit to show. `others` are further keys whose change would also mend it."""

    status = 400

    def __init__(self, key: str, message: str, others: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.key, self.message, self.others = key, message, others


class BusyError(Exception):
    """The same request may succeed a little later."""

    status, key = 503, None

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


def quoted(value: object, longest: int = 40) -> str:
    """A user's value as it may stand in a message."""
    text = str(value).encode(errors="replace").decode()
    return f"“{text if len(text) <= longest else text[:longest] + '…'}”"
