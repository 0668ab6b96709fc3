"""Text from bytes: by the setting, a byte-order mark, or a guess that the text bears out."""

import codecs
import re
from itertools import islice

from trauma_exp._inputs.reading.source import Source, listed

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE_PIECES = 2000
_SURELY_KOREAN = (
    "위도|경도|좌표|일시|병원|의료|의원|센터|헬기"
    "|서울|부산|대구|인천|광주|대전|울산|세종|경기|강원|충[북남청]|전[북남라]|경[북남상]|제주"
)
# What Excel and its like save in, around the world.
_CODE_PAGES = (
    *("cp949", "gb18030", "big5hkscs", "cp932", "euc_jis_2004", "cp874"),
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
)
_WESTERN_MARKS = "\xa0’‘“”–—…«»°·´€§®²½"


def to_utf8(data: bytes, source: Source) -> bytes:
    return decoded(data, source)[0].lstrip("\ufeff").encode(errors="replace")


def decoded(data: bytes, source: Source) -> tuple[str, str]:
    """Decode a file, and return its text and the name of its encoding."""
    declared = source.format.get("encoding") or _marked_encoding(data)
    encoding = declared or _guess_encoding(data)
    try:
        text = data.decode(encoding)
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
    if not declared and not encoding.startswith("utf"):
        _warn_of_guess(_beyond_ascii(data).decode(encoding, "replace"), encoding, source)
    return text, encoding


def _advice(source: Source) -> str:
    if source.name == "plan":  # which has no settings
        return "Save it as UTF-8."
    setting = source.format_setting("encoding", "NAME")
    return f"Save it as UTF-8, or set {setting} (cp949, cp1252, cp1251, cp932, gbk, …)."


def _warn_of_guess(sample: str, encoding: str, source: Source) -> None:
    """Show the user what a guessed code page gives, since a few names cannot make it sure."""
    if not re.search(_SURELY_KOREAN, sample):
        source.warn(
            f"is not UTF-8 and was read as {encoding}, which gives "
            f"{listed(sample.splitlines(), 3)}. Is that garbled? {_advice(source)}"
        )


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)


def _guess_encoding(data: bytes) -> str:
    """Guess the encoding. Where nothing fits it is UTF-8, which fails at the first odd byte."""
    start = data[:1000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"
    sample = _beyond_ascii(data)
    if _is_damaged_utf8(sample):
        return "utf-8"
    if _is_korean(sample):
        return "cp949"
    if _is_western(sample):
        return "cp1252"
    # On short lists of names, chardet is right far more often than charset-normalizer.
    import chardet

    guess = chardet.detect(sample, include_encodings=_CODE_PAGES, compat_names=False)["encoding"]
    return guess or "utf-8"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _beyond_ascii(data: bytes) -> bytes:
    """Collect the different cells that are not ASCII, since figures would blur the guess."""
    lines = islice(re.finditer(rb"[\x80-\xff][^\r\n]*", data), _SAMPLE_PIECES)
    pieces: dict[bytes, None] = {}
    for line in lines:
        lead = re.split(rb"[^A-Za-z ]", data[max(0, line.start() - 30) : line.start()])[-1]
        pieces |= dict.fromkeys(re.split(rb'[,;\t"]', lead + line[0]))
    return b"\n".join(piece for piece in pieces if not piece.isascii())


def _is_damaged_utf8(sample: bytes) -> bool:
    beyond_ascii = [char for char in sample.decode(errors="replace") if not char.isascii()]
    return beyond_ascii.count("\ufffd") <= len(beyond_ascii) / 2


def _is_korean(sample: bytes) -> bool:
    """Whether the sample reads as a known Korean word, with none of the Chinese of a misread."""
    text = sample.decode("cp949", "replace")
    return bool(re.search(_SURELY_KOREAN, text)) and not re.search("[\u4e00-\u9fff\ufffd]", text)


def _is_western(sample: bytes) -> bool:
    """Whether the sample has only lone accented letters, too few for statistics to go on."""
    if not _decodes(sample, "cp1252") or re.search(rb"[\x80-\xff]{3}", sample):
        return False
    text = sample.decode("cp1252")
    return all(char.isascii() or char.isalpha() or char in _WESTERN_MARKS for char in set(text))
