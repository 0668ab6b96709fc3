"""Which column plays which role, going by the headers."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum

from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._support.errors import suggest

_EVENT = "(call|incident|event|crash|accident|scene|발생|사고|신고|접수)?"
_NO_CALL_TIME = "response|travel|transport|driv|elapsed|wait|total|updat|modif|소요|이동|경과|수정"
_POINT = "(call|incident|event|crash|scene|site|hospital|gps|geo|point|decimal|wgs84|병원|발생지)?"
_DEGREES = "(deg|degrees|dd|wgs84|좌표)?"
_SITE = "(site|center|centre|hospital|facility|heliport|helipad|airport|base|station)"
_SITE_IN_KOREAN = "(기관|병원|의료기관|센터|헬기장|시설)"

# Patterns for a header in lower case without spaces or punctuation. A role that is absent here
# changes the answer too much to be guessed: it takes its own name or a setting.
_SYNONYMS = {
    "time": f"(?!.*({_NO_CALL_TIME}))"
    "(.*(time|timestamp|dttm|일시|시각|시간)(utc|gmt|local|kst)?|timeof.*|time.*call|when"
    "|(created|received|reported|occurred|called|dispatched)(at|on)|zeit|uhrzeit|heure|hora)",
    "date": f"{_EVENT}(date|일자|날짜|년월일|연월일)|dateof{_EVENT}|(발생|사고|신고|접수)일"
    "|datum|fecha",
    "year": f"{_EVENT}(year|yr|년|년도|연도)",
    "month": f"{_EVENT}(month|월)",
    "day": f"{_EVENT}(day|dayofmonth)|일",
    "hour": f"{_EVENT}(hour|hr|시)",
    "minute": f"{_EVENT}(minute|min|분)",
    "second": f"{_EVENT}(second|sec|초)",
    "am_pm": "meridiem|오전오후",
    "lat": f"{_POINT}(lat|latitude|latitud|위도|breitengrad){_DEGREES}",
    "lon": f"{_POINT}(lon|lng|long|longitude|longitud|경도|längengrad){_DEGREES}",
    "x_km": "(east|easting)km",
    "y_km": "(north|northing)km",
    "x": "(point|coord|좌표|발생위치)?x(m|coord|coordinate|좌표|utmk)?|eastingm?",
    "y": "(point|coord|좌표|발생위치)?y(m|coord|coordinate|좌표|utmk)?|northingm?",
    "id": f"{_SITE}?(id|code)|identifier|ident|dutycode|hpid|{_SITE_IN_KOREAN}?(id|코드)|아이디",
    "name": f"{_SITE}?name|{_SITE}|dutyname|{_SITE_IN_KOREAN}명|이름|명칭",
    "region": "regionname|province|지역|지역명|권역|시도|시도명|발생지시도",
    "place": "place(id|code)|장소",
    "weight": "weights|count|calls|patients|demand|population|pop|residents|가중치|인구|인구수",
    "center": f"{_SITE}(id|code)?|(destination|to)(id)?|{_SITE_IN_KOREAN}(id|코드)?|도착지",
    "length": "(road|ground|drive|driving|travel|total)?(length|distance|dist|duration|time)?(in)?"
    "(km|kilomet(er|re)s|m|met(er|re)s|mi|miles|min|mins|minutes|s|sec|secs|seconds|h|hours)?"
    "|(도로|이동|소요)?(거리|시간)(km|m|분|초)?",
}
_TABLE_SYNONYMS = {
    ("places", "place"): f"{_SYNONYMS['place']}|id|geoid",
    ("roads", "place"): f"{_SYNONYMS['place']}|(origin|from)(id)?|출발지",
}

# Headers that may mean an optional role. They earn a warning and are not read.
_LOOKALIKES = {
    "count": "counts|(n|num|numberof)?patients|patientcount|환자수",
    "capacity": ".+capacity|capacity.+|수용인원",
    "fixed": "isfixed|mustopen|고정",
    "min_helicopters": "min(imum)?heli.*|heli.*min",
    "max_helicopters": "max(imum)?heli.*|heli.*max",
}

SURE_HEADER = 4
_TELLING_PAIRS = ({"lat", "lon"}, {"x_km", "y_km"}, {"x", "y"}, {"place", "center"})


class Certainty(IntEnum):
    """How a column came by its role. The higher claim wins."""

    SYNONYM = 1
    OWN_NAME = 2
    SET_BY_HAND = 3


@dataclass(frozen=True)
class Match:
    """The columns with the best claim to a role."""

    columns: tuple[int, ...]
    certainty: Certainty


def match_roles(headers: Sequence[str], source: Source) -> dict[str, Match]:
    """The columns that claim each role. A role with no claim, or switched off, is absent."""
    by_hand = {role: _named(headers, header) for role, header in source.columns.items()}
    matches = {role: Match(at, Certainty.SET_BY_HAND) for role, at in by_hand.items() if at}
    taken = {column for columns in by_hand.values() for column in columns}
    free = {i: _keys(header) for i, header in enumerate(headers) if i not in taken}
    for role in source.roles:
        if role in by_hand:
            continue
        pattern = _TABLE_SYNONYMS.get((source.table, role), _SYNONYMS.get(role))
        own_name = _key(role)
        if own := tuple(i for i, keys in free.items() if keys[0] == own_name):
            matches[role] = Match(own, Certainty.OWN_NAME)
        elif pattern and (alike := tuple(i for i, keys in free.items() if _fits(pattern, keys))):
            matches[role] = Match(alike, Certainty.SYNONYM)
    return matches


def header_score(cells: Sequence[str], source: Source) -> int:
    """How much a row looks like the header. A title may name a date or a region; not a position."""
    roles = match_roles(cells, source).keys()
    if any(pair <= roles for pair in _TELLING_PAIRS):
        return SURE_HEADER
    return min(len(roles), SURE_HEADER - 1)


def check_headers(headers: Sequence[str], source: Source) -> None:
    """Refuse a setting that names no column, and point out columns that nearly have a role."""
    for role, header in source.columns.items():
        if header.lower() not in ("", "none") and not _named(headers, header):
            raise source.error(
                f"has no column {quoted(header)}, which {source.column_setting(role, header)} "
                f"asks for. {suggest(header, headers)}"
            )
    settled = {*match_roles(headers, source), *source.columns}
    for role in (role for role in source.roles if role in _LOOKALIKES and role not in settled):
        for header in headers:
            if _looks_like(header, role):
                source.warn(
                    f"has a column {quoted(header)}, which is not read. If it is the {role} "
                    f"column, set {source.column_setting(role, header)}."
                )


def _looks_like(header: str, role: str) -> bool:
    # A short name is one letter from other words, as "count" is from "county".
    misspelled = len(role) > 5 and get_close_matches(_key(header), [_key(role)], cutoff=0.85)
    return bool(misspelled) or _fits(_LOOKALIKES[role], _keys(header))


def _named(headers: Sequence[str], wanted: str) -> tuple[int, ...]:
    exact = tuple(i for i, header in enumerate(headers) if wanted and header == wanted)
    key = _key(wanted)
    return exact or tuple(i for i, header in enumerate(headers) if key and _key(header) == key)


def _fits(pattern: str, keys: tuple[str, str]) -> bool:
    return any(key and re.fullmatch(pattern, key) for key in keys)


def _keys(header: str) -> tuple[str, str]:
    """The header's key, and its key without a remark in brackets."""
    return _key(header), _key(re.sub(r"[(\[][^(\[]*[)\]]", "", header))


def _key(header: str) -> str:
    """In lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:200]).casefold())
