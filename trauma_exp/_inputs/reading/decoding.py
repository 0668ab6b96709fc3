"""Text from bytes: by the setting, a byte-order mark, or a guess that the text bears out."""

import codecs
import re
from itertools import islice

from trauma_exp._inputs.reading.source import Source, quoted

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE_LINES = 2000
_SURELY_KOREAN = "위도|경도|좌표|일시|병원|의료|센터|헬기|서울|부산|경기|강원"


def to_utf8(data: bytes, source: Source) -> bytes:
    declared = source.format.get("encoding") or _marked_encoding(data)
    encoding = declared or _guess_encoding(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff").encode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise source.error(
            f"is not {encoding.upper()} text: line {line} has the byte "
            f"0x{error.object[error.start]:02X}. {_advice(source)}"
        ) from None
    except (LookupError, ValueError):
        raise source.bad_format("encoding", "an encoding such as utf-8, cp949 or cp1252") from None
    if encoding != "utf-8":
        source.facts.append(f"encoding {encoding}")
    if not declared and encoding.startswith("cp"):
        _warn_of_guess(_lines_beyond_ascii(data).decode(encoding), encoding, source)
    return text


def _advice(source: Source) -> str:
    if source.name == "plan":  # which has no settings
        return "Save it as UTF-8."
    setting = source.format_setting("encoding", "NAME")
    return f"Save it as UTF-8, or set {setting} (cp949, cp1252, cp1251, cp932, gbk, …)."


def _warn_of_guess(sample: str, encoding: str, source: Source) -> None:
    """Bytes alone cannot tell CP949 from GBK, or one Western code page from another."""
    if not re.search(_SURELY_KOREAN, sample):
        source.warn(
            f"is not UTF-8 and was read as {encoding}, which gives "
            f"{quoted(sample.splitlines()[0])}. Is that garbled? {_advice(source)}"
        )


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)


def _guess_encoding(data: bytes) -> str:
    """UTF-8 where nothing else fits, so that decoding fails at the first odd byte."""
    start = data[:1000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"
    sample = _lines_beyond_ascii(data)
    if _is_damaged_utf8(sample):
        return "utf-8"
    if _is_korean(sample):
        return "cp949"
    return "cp1252" if _is_western(sample) else "utf-8"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _lines_beyond_ascii(data: bytes) -> bytes:
    """Each from its first such byte on."""
    found = islice(re.finditer(rb"[\x80-\xff][^\r\n]*", data), _SAMPLE_LINES)
    return b"\n".join(line[0] for line in found)


def _is_damaged_utf8(sample: bytes) -> bool:
    beyond_ascii = [char for char in sample.decode(errors="replace") if not char.isascii()]
    return beyond_ascii.count("\ufffd") <= len(beyond_ascii) / 2


def _is_korean(sample: bytes) -> bool:
    """Other code pages often decode as CP949, but into Chinese letters and rare syllables."""
    if not _decodes(sample, "cp949"):
        return False
    letters = [char for char in sample.decode("cp949") if char.isalpha() and not char.isascii()]
    everyday = [
        char for char in letters if "가" <= char <= "힣" and len(char.encode("euc_kr")) == 2
    ]
    return len(everyday) > 0.85 * len(letters)


def _is_western(sample: bytes) -> bool:
    """Western words have an accent here and there; other scripts give long runs of them."""
    return _decodes(sample, "cp1252") and not re.search(rb"[\x80-\xff]{4}", sample)
