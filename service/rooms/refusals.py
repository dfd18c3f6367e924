"""Why a request about a room is refused. The pages tell these apart by their status."""

from service.errors import InputError


class NoRoomError(InputError):
    """A wrong secret gets this too, so that it does not show which codes are in use."""

    status = 404

    def __init__(self, message: str = "This class has ended.") -> None:
        super().__init__("code", message)


class ClosedError(InputError):
    """The request is sound, but the room as it stands now cannot take it."""

    status = 409


class TooOftenError(InputError):
    status = 429
