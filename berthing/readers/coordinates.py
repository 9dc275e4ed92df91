"""Latitudes and longitudes as decimal degrees, or in degrees, minutes and seconds as on a chart."""

import math
import re
import unicodedata

from berthing.errors import InputError

_NUMBER = r"\d+(?:\.\d*)?|\.\d+"
# Anything but a digit or a letter may stand for a symbol, since legacy code pages garble them.
_ANGLE = re.compile(rf"([NSEW])?\s*([-+])?\s*((?:(?:{_NUMBER})(?:[^0-9A-Z.]+|(?=[NSEW]?$))){{1,3}})([NSEW])?")


def parse_latitude(value: object, where: str) -> float:
    degrees = _angle(value, where, "NS")
    if abs(degrees) > 90:
        raise InputError(f"{where} is {value}, beyond 90°; latitude and longitude may be swapped")
    return degrees


def parse_longitude(value: object, where: str) -> float:
    degrees = _angle(value, where, "EW")
    if not -180 <= degrees <= 360:
        raise InputError(f"{where} is {value}, which is no longitude; give it in degrees")
    return degrees


def _angle(value: object, where: str, hemispheres: str) -> float:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    text = unicodedata.normalize("NFKC", str(value).replace("º", "°")).upper().replace("\u2212", "-").strip()
    if re.fullmatch(r"[-+]?[\d.,]+E[-+]?\d{1,2}", text) and len(re.findall("[.,]", text)) == 1:
        return float(text.replace(",", "."))
    # Charts print 34°40'.5 for 34°40.5'.
    text = re.sub(r"['′’]\.(?=\d)", ".", re.sub(r"(?<=\d),(?=\d)", ".", text))
    match = _ANGLE.fullmatch(re.sub(r"DEG|MIN|SEC", " ", text)) if len(text) < 60 else None
    parts = re.findall(_NUMBER, match[3]) if match else []
    if not match or (match[1] and match[4]) or text[-1] == "-" or any("." in part for part in parts[:-1]):
        raise InputError(
            f"{where} is '{value}'; write decimal degrees, or degrees and minutes such as"
            f" 34°40.5'{hemispheres[0]}"
        )
    letter = match[1] or match[4]
    if letter and letter not in hemispheres:
        raise InputError(f"{where} is '{value}', marked {letter}; latitude and longitude are swapped")
    if letter and match[2] == "-":
        raise InputError(f"{where} is '{value}', with both a minus sign and {letter}; keep one")
    if any(float(part) >= 60 for part in parts[1:]):
        raise InputError(f"{where} is '{value}'; minutes and seconds must be under 60")
    size = sum(float(part) / 60**i for i, part in enumerate(parts))
    return -size if match[2] == "-" or letter == hemispheres[1] else size
