"""From bytes to text, in an encoding that is given, borne out by the names that the user gave, or likely."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import chardet

from service.errors import InputError, quoted

_COMMON = ("cp1252", "cp1250", "cp1251", "cp1254", "cp932", "euc-jp", "gb18030", "big5", "cp949", "mac-roman", "cp850")
# Spanish, Portuguese, French, German, Italian, Dutch and Nordic. Text from another code page seldom stays within one.
_WESTERN = ("áéíóúñü", "áàâãçéêíóôõú", "àâçéèêëîïôùûœ", "äöüßé", "àèéìòù", "éëïèâ", "åäöæøé")
_SIGNS = "–—‘’“”€°ºª§\xa0"


class Decoded(NamedTuple):
    text: str
    encoding: str = ""  # empty where the file itself says it
    likely: tuple[str, ...] = ()


def decode(data: bytes, encoding: str, names: Sequence[str]) -> Decoded:
    wide = b"\0" in data[:200]
    if not encoding and not wide and (text := _utf8(data)) is not None:
        return Decoded(text)
    likely = _likely(data, wide, [_plain(name) for name in names if not name.isascii()])
    if not (encoding := encoding or next(iter(likely), "")):
        raise InputError("file", "The file is neither text nor a workbook. Save its table as CSV or xlsx.")
    try:
        text = data.decode(encoding, "replace").removeprefix("\ufeff").encode(errors="replace").decode()
    except (LookupError, ValueError):
        message = f"{quoted(encoding)} is not a known encoding. Try utf-8 or cp1252."
        raise InputError("encoding", message, options=likely) from None
    return Decoded(text) if wide else Decoded(text, encoding, tuple(dict.fromkeys([encoding, *likely])))


def _utf8(data: bytes) -> str | None:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        # A stray byte in a UTF-8 file should not turn its other letters into a code page's.
        text = data.decode("utf-8-sig", "replace")
        return text if len(re.findall(r"[^\x00-\x7f\ufffd]", text[:1_000_000])) > 2 * text.count("\ufffd") else None


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def _likely(data: bytes, wide: bool, names: list[str]) -> list[str]:
    # Whole cells, as a sample that is cut inside a character misleads the detector.
    cells = dict.fromkeys(cell for cell in re.split(rb"[\n\r,;\t]", data[:5_000_000]) if not cell.isascii())
    sample = data[:20_000] if wide or not cells else b"\n".join(cell for cell in list(cells)[:2000] if len(cell) < 2000)
    guesses = chardet.detect_all(sample, encoding_era=chardet.EncodingEra.MODERN_WEB, prefer_superset=True)
    detected = [guess["encoding"].lower() for guess in guesses[:3] if guess["encoding"]]
    if wide or not detected:
        return detected[:1]
    texts = {each: _plain(sample.decode(each, "replace")) for each in (*detected, *_COMMON)}

    def doubt(encoding: str) -> tuple[int, bool, bool]:
        missing = sum(name not in texts[encoding] for name in names)
        return missing, "\ufffd" in texts[encoding], not (encoding == "cp1252" and _is_western(texts[encoding]))

    ranked = sorted(texts, key=doubt)
    distinct = {texts[encoding]: encoding for encoding in reversed(ranked)}
    return [encoding for encoding in ranked if encoding in distinct.values()][:6]


def _is_western(text: str) -> bool:
    letters = {character for character in text if not character.isascii() and character not in _SIGNS}
    return not re.search(r"[^\x00-\x7f]{3}", text) and any(letters <= set(alphabet) for alphabet in _WESTERN)
