"""What else a column may be called.

Each pattern is for a header in lower case, without spaces, punctuation or Thai's vowel marks. A
synonym belongs to its table: `hospital_lat` is a center's position, and no call's. A role that has
no synonym changes the answer too much to be guessed.
"""

_EVENT = "(call|incident|event|crash|accident|scene|발생|사고|신고|접수)?"
_ANY_SITE = "site|center|centre|hospital|facility|heliport|helipad|airport|base|station"
_IN_KOREAN = "기관|병원|의료기관|센터|헬기장|시설"
_HOSPITAL = "site|center|centre|hospital|facility|병원|의료기관|센터|기관|시설"
_HELIPORT = "site|heliport|helipad|pad|landing|lz|hems|airport|base|station|헬기장"
_SCENE = "call|incident|event|crash|accident|collision|injury|scene|pickup|발생지?|사고|현장"
_PERHAPS_THE_SCENE = "site|patient|origin"

# Whose position, id or name a header may say that it is. The first list that has a column wins,
# so a file of hospitals can serve as the heliports too.
_OWNERS = {
    "calls": (_SCENE, _PERHAPS_THE_SCENE),
    "places": (f"{_SCENE}|place|centroid", _PERHAPS_THE_SCENE),
    "centers": (_HOSPITAL,),
    "heliports": (_HELIPORT, _HOSPITAL),
}
_NEUTRAL_PREFIX = "gps|geo|point|decimal|wgs84"
_DEGREES = "(deg|degrees|dd|dms|wgs84|좌표)?"
_POSITIONS = {
    "lat": f"(lat|latitude|latitud|위도|[纬緯]度|ละตจด|breitengrad){_DEGREES}",
    "lon": f"(lon|lng|long|longitude|longitud|경도|[经經経]度|ลองจจด|längengrad){_DEGREES}",
    "point": "(the)?geom(etry)?(wkt)?|wkt|shape|location|position|coord(inate)?s|point(2d)?|gps"
    "|lat(itude)?(lon|lng|long|longitude)|(lon|lng|long|longitude)lat(itude)?|좌표|위치|위경도",
}
_NAMES = {
    "id": "({0})?(id|code|코드)|identifier|ident|dutycode|hpid|아이디|[编編][号號]|รหส",
    "name": "({0})?name|({0})명?|dutyname|이름|명칭"
    "|(医院|醫院|病院|施設)?名[称稱]|(病院|施設)名|名前|ชอ",
}

NOT_A_TIME_OF_DAY = (
    "response|travel|transport|driv|elapsed|wait|total|updat|modif"
    "|소요|이동|경과|수정|响应|反應|所要|行驶|更新"
)
_IN_ZONE = "(utc|gmt|local|kst)?"
_PLACE = "place(id|code)?|장소"
_COMMON = {
    "time": f"(?!.*({NOT_A_TIME_OF_DAY}))"
    f"(.*(time|timestamp|dttm|일시|시각|시간|时间|時間|日時|時刻){_IN_ZONE}"
    "|timeof.*|time.*call|when|(created|received|reported|occurred|called|dispatched)(at|on)"
    "|zeit|uhrzeit|heure|hora|(วน)?เวลา)",
    "date": f"{_EVENT}(date|일자|날짜|년월일|연월일)|dateof{_EVENT}|(발생|사고|신고|접수)일"
    "|datum|fecha|(发生|發生)?日期|日付|วนท",
    "year": f"{_EVENT}(year|yr|년|년도|연도)",
    "month": f"{_EVENT}(month|월)",
    "day": f"{_EVENT}(day|dayofmonth)|일",
    "hour": f"{_EVENT}(hour|hr|시)",
    "minute": f"{_EVENT}(minute|min|분)",
    "second": f"{_EVENT}(second|sec|초)",
    "am_pm": "meridiem|오전오후",
    "x_km": "(east|easting)km",
    "y_km": "(north|northing)km",
    "x": "(point|coord|좌표|발생위치)?x(m|coord|coordinate|좌표|utmk)?|eastingm?",
    "y": "(point|coord|좌표|발생위치)?y(m|coord|coordinate|좌표|utmk)?|northingm?",
    "region": "regionname|province|지역|지역명|권역|시도|시도명|발생지시도"
    "|地[区區域]|都道府県|จงหวด",
    "place": _PLACE,
    "weight": "weights|count|calls|patients|demand|population|pop|residents"
    "|가중치|인구|인구수|人口",
    "center": f"({_ANY_SITE}|{_IN_KOREAN})(id|code|코드)?|(destination|to)(id)?|도착지",
    "length": "(road|ground|drive|driving|travel|total)?(length|distance|dist|duration|time)?(in)?"
    "(km|kilomet(er|re)s|m|met(er|re)s|mi|miles|min|mins|minutes|s|sec|secs|seconds|h|hours)?"
    "|(도로|이동|소요)?(거리|시간)(km|m|분|초)?",
    "start": f"(start|begin|from|since|시작)((date)?(time|at|일시|시각|시간))?{_IN_ZONE}"
    "|time(from|start|begin)",
    "end": f"(end|stop|to|until|종료)((date)?(time|at|일시|시각|시간))?{_IN_ZONE}"
    "|time(to|end|until)",
    "start_date": f"(start|begin|from|since)(date|day){_IN_ZONE}|date(from|start|begin)"
    "|시작(일|일자|날짜)",
    "end_date": f"(end|stop|to|until)(date|day){_IN_ZONE}|date(to|end|until)|종료(일|일자|날짜)",
    "heliport": f"({_HELIPORT})(id|code|코드)?",
}
_BY_TABLE = {
    ("places", "place"): f"{_PLACE}|id|geoid",
    ("places", "name"): "(place|town|village|city|municipality|locality|tract)(name)?|지명|이름",
    ("roads", "place"): f"{_PLACE}|(origin|from)(id)?|출발지",
    ("no_fly", "date"): "day|날짜|일자|datum|fecha",
}

# The id of a site in a table of places, which has no other id and no name.
PLACE_AS_SITE = f"{_PLACE}|geoid"

# What else may stand in the corner of a road matrix, above the ids of its rows.
MATRIX_CORNER = "id|name|town|village|tract|district|zone|(from|origin)(to|destination)"

# Among several times, the one that is plainly the call's. Any other needs a setting.
_CALL = "call|incident|event|crash|accident|collision|injury|alarm|emergency|911|112|119|999"
_CAME_IN = "received|receipt|created|reported|occurred|occurrence|called"
_MOMENT = "(date)?(time|timestamp|dttm)"
CALLS_OWN_TIME = (
    f"(({_CALL})*({_CAME_IN})?{_MOMENT}|({_CALL})*({_CAME_IN})(at|on)?"
    f"|{_MOMENT}(of)?({_CALL}|{_CAME_IN})+){_IN_ZONE}"
    "|(발생|사고|신고|접수)*(년월)?(일시|시각|시간)"
    "|(发生|發生|発生|事故|报警|報案|呼叫|覚知)*(时间|時間|日時|時刻)"
)
AFTER_THE_CALL = (
    ".*(arriv|(on|at)scene|hospital|destination|admi[st]|discharg|clear|clos|handover"
    "|도착|병원|到[达達着]).*"
)

# Headers that may mean an optional role. They earn a warning and are not read.
LOOKALIKES = {
    "count": "counts|(n|num|numberof)?patients|patientcount|환자수",
    "capacity": ".+capacity|capacity.+|수용인원",
    "fixed": "isfixed|mustopen|고정",
    "min_helicopters": "min(imum)?heli.*|heli.*min",
    "max_helicopters": "max(imum)?heli.*|heli.*max",
    "flying_hours": "(flight|operating|duty)hours|운항시간",
    "air_speed_kmh": "(air|cruise|cruising)?speed(kmh|kph)?",
    "takeoff_min": "takeoff(time|minutes)?",
    "external": "isexternal|neighbou?r(ing)?|outofstate|foreign",
    "cost": ".+cost|cost.+|price|비용",
}
SERIAL_NUMBER = ".*(id|no|nr|num|number|key|ref|index|code|serial|번호)"
INCIDENT_ID = f"({_CALL}|.*case|report|사고|접수)(id|no|nr|num|number|key|ref|index|번호)?"


def synonyms(table: str, role: str) -> tuple[str, ...]:
    """A role's patterns in a table, the best first."""
    table = "places" if table == "residents" else table
    if role in _POSITIONS:
        name = _POSITIONS[role]
        return tuple(f"({o})?({_NEUTRAL_PREFIX})?({name})({o})?" for o in _OWNERS[table])
    if role in _NAMES and table != "places":
        owners = _OWNERS[table][0], f"{_ANY_SITE}|{_IN_KOREAN}"
        return tuple(map(_NAMES[role].format, owners))
    pattern = _BY_TABLE.get((table, role), _COMMON.get(role))
    return (pattern,) if pattern else ()
