"""The code that a class types, and the longer secrets that nobody does."""

import re
import secrets
import unicodedata

from service.errors import InputError, quoted

# No vowels, so that a code spells no word, and nothing that passes for something else from the back of a hall.
ALPHABET = "BCDFHJKMNPRTVWXY3479"
LENGTH = 6  # 64 million codes
INVITATION_LENGTH = 8  # Each character more makes the QR code finer.


def drawn(length: int) -> str:
    return "".join(secrets.choice(ALPHABET) for _ in range(length))


def is_code(text: str) -> bool:
    return len(text) == LENGTH and set(text) <= set(ALPHABET)


def read_typed(typed: str) -> tuple[str, str]:
    """The code, and the invitation that follows it in a QR code. Case, spaces and dashes do not matter."""
    text = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", typed)).upper()
    if len(text) not in (LENGTH, LENGTH + INVITATION_LENGTH):
        raise InputError("code", f"A code has {LENGTH} letters and digits. Check it against the screen.")
    if strange := [letter for letter in text if letter not in ALPHABET]:
        raise InputError("code", f"No code has {quoted(strange[0])} in it. Check it against the screen.")
    return text[:LENGTH], text[LENGTH:]


def matches(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())
