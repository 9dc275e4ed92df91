"""The one parser of times. A date with two readings is asked about, since it decides the month."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from berthing.errors import InputError
from berthing.readers.tables.quantities import Quantity
from berthing.readers.tables.sheet import Sheet
from berthing.readers.tables.table import is_gap
from berthing.units import Array, size_of, words_of

TIME = Quantity("time", "time")
CALENDAR = tuple(Quantity(part, part) for part in ("year", "month", "day", "hour", "minute"))
DAY_S = 86400.0

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?<![\d:])(?P<h>\d\d?)([:h](?P<min>\d\d)(:(?P<s>\d\d))?(?P<fraction>[.,]\d+)?|(?=\s*[ap]\.?m\b))\s*"
    r"(?P<half>[ap](\.?m)?\b\.?)?\s*(z|utc|gmt|[a-z]{2,3}t)?\s*((?P<sign>[-+])(?P<zone_h>\d\d?):?(?P<zone_min>\d\d)?$)?"
)
_CLOCK_ALONE = re.compile(
    r"\d{1,4} ?(z|utc)?|\d{6}|\d\d?([.h]\d\d|:[\d:.,]+)?\s*[a-z. ]*([-+][\d:]+)?", re.IGNORECASE
)
_RUN_TOGETHER = re.compile(r"^((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[t_]?([0-2]\d):?(\d\d)?:?(\d\d)?)?(?!\d)")
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_SINCE = re.compile(r"(?i)([a-z]+)[ _]since[ _](\d{4}-\d\d?-\d\d?[ T\d:]*|[\w ,]{5,15}\d{4})")
# Days from 1900 as a spreadsheet counts them, for the years 1927 to 2119, and its count on 1 January 1970.
_SPREADSHEET_DAYS, _SPREADSHEET_1970 = (10_000, 80_000), 25569
# A year of two figures from this one on is of the 1900s.
_CENTURY_TURNS = 50


def in_utc(text: str) -> str:
    """An ISO 8601 time as 2024-05-23T03:00:00 in UTC, which one without a zone is taken to be.

    Any other text comes back as it is.
    """
    import pandas as pd

    text = text.strip()
    if not re.match(r"\d{4}-?\d\d-?\d\d", text):
        return text
    plain = text.upper().replace("_", "T").removesuffix("UTC").strip()
    time = pd.to_datetime(plain, format="ISO8601", utc=True, errors="coerce")
    return text if pd.isna(time) else time.round("s").tz_localize(None).isoformat()


def time_columns(sheet: Sheet) -> list[int]:
    """The columns of the date and then of the time of day, counted as read. There may be none."""
    table = sheet.table
    if TIME in sheet.mapped:
        names = sheet.mapped[TIME][1] or ""
        found = [
            sheet.index(name.strip())
            for name in ([names] if names in table.headings else names.split("+"))
            if name
        ]
    else:
        named = [one.index for one in sheet.candidates(TIME) if re.search(r"\d", table.first(one.index))]
        named = named or [i for i in range(len(table.headings)) if _ISO.match(table.first(i))][:1]
        clocks = [i for i in named if _CLOCK_ALONE.fullmatch(table.first(i))]
        dates = sorted((i for i in named if i not in clocks), key=lambda i: ":" not in table.first(i))
        *date, hour, minute = _calendar(sheet)
        found = dates[:1] or ([i for i in date if i is not None] if None not in date else [])
        if not any(
            re.search(r"[1-9]\d?:|:\d?[1-9]|\d{9}|^\d+[.,]\d+$", text)
            for i in dates[:1]
            for text in table.texts(i)
        ):
            by_parts = [] if hour is None else [hour] if minute is None else [hour, minute]
            found += [i for i in clocks if ":" in table.first(i)][:1] or by_parts or clocks[:1]
        if None not in date:
            # The day is no direction, though both are headed DD, and a file may give the time in two zones.
            parts = {table.headings[i] for i in date if i is not None}
            sheet.read |= {
                i: TIME for i, pair in enumerate(pairwise(["", *table.headings])) if parts >= {*pair}
            }
    sheet.read |= dict.fromkeys(found, TIME)
    return found


def _calendar(sheet: Sheet) -> list[int | None]:
    """The columns of the year, month, day, hour and minute. Of MM and mm, the month is the first."""
    table, found = sheet.table, list[int | None]()
    for part in CALENDAR:
        fitting = (
            i
            for i, words in enumerate(map(words_of, table.headings))
            if words and i not in found and "name" in part.meanings.get(words[0], {})
            if table.first(i).removesuffix(".0").isdecimal()
            and (len(words) < 3 or not found or i - 1 == found[-1])
            # A daily minimum may be headed min too.
            if part.key != "minute" or len(words) == 1 or (words[0] != "min" and i - 1 == found[-1])
        )
        found.append(sheet.column(part).index if part in sheet.mapped else next(fitting, None))
    return found


def time_texts(sheet: Sheet, columns: Sequence[int]) -> list[str]:
    """Each row's time as one text, which is empty if the row has none."""
    rows = zip(*map(sheet.table.texts, columns), strict=True)
    return ["" if is_gap(row[0]) else " ".join(row) for row in rows]


def counted_from_1970(numbers: Array, heading: str = "") -> Array | None:
    """In seconds, if the numbers count from a date in the heading, or are Unix times or a spreadsheet's."""
    import pandas as pd

    since = _SINCE.search(re.sub("(?i)mjd|modified julian", " days since 1858-11-17;", heading))
    if since and (size := size_of(since[1], "s")):
        start = pd.to_datetime(since[2].strip(" T"), utc=True, errors="coerce")
        return None if pd.isna(start) else numbers * size + start.timestamp()
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    if _SPREADSHEET_DAYS[0] < low and high < _SPREADSHEET_DAYS[1]:
        return (numbers - _SPREADSHEET_1970) * DAY_S
    return next(
        (numbers / unit for unit in (1, 1e3, 1e6, 1e9) if 1e8 < low / unit <= high / unit < 5e9), None
    )


def read_times(sheet: Sheet, columns: Sequence[int], one_run: bool = False) -> Array:
    """Seconds from 1970 on the clock of the first row, or NaN where a row has no time.

    `one_run` is short: it may have no dates, and it takes the order of the date that spans least.
    """
    table = sheet.table
    texts = [unicodedata.normalize("NFKC", text).lower() for text in time_texts(sheet, columns)]
    rows = [row for row, text in enumerate(texts) if text]
    times = np.full(len(texts), np.nan)
    plain = all(re.fullmatch(r"\d+([.,]\d*)?(e\+?\d+)?", texts[row]) for row in rows)
    if rows and plain and not all(_RUN_TOGETHER.fullmatch(texts[row]) for row in rows):
        times[rows] = [float(texts[row].replace(",", ".")) for row in rows]
        said = [table.headings[columns[0]], *(line for line in table.titles if "time" in line.lower())]
        if (counted := counted_from_1970(times, ";".join(said))) is not None:
            # A spreadsheet shows too few decimals for seconds.
            return counted if np.nanmax(times) > _SPREADSHEET_DAYS[1] else np.round(counted / 60) * 60

    def unreadable(row: int) -> InputError:
        return InputError(
            f"{table.path}, line {table.lines[row]}: cannot read the time '{texts[row][:40]}'; write it as in"
            f" 2024-05-31 14:05{':09.5' * one_run}, or remove the row"
        )

    split = [_split(texts[row], one_run) for row in rows]
    if None in split:
        raise unreadable(rows[split.index(None)])
    dates, hours, seconds, zones = zip(*filter(None, split), strict=True) if rows else ((), (), (), (0,))
    # An hour of its own may be written as 1330.
    hour = np.array(hours, float)
    clock = np.where(hour.max(initial=0) > 24, hour // 100 * 3600 + hour % 100 * 60, hour * 3600) + seconds
    for wrong in np.flatnonzero((hour % 100 > 59) | (clock > DAY_S + 3600)):
        raise unreadable(rows[wrong])
    if not any(dates) and (one_run or not rows):
        times[rows] = np.unwrap(clock, period=DAY_S)
        return times
    distinct = list(dict.fromkeys(dates))
    by_parts = (
        len(columns) > 2 and TIME not in sheet.mapped and len(table.first(columns[0]).removesuffix(".0")) <= 4
    )
    orders = {order: _days(distinct, order) for order in (("ymd",) if by_parts else ("dmy", "mdy", "ymd"))}
    if not (fitting := {order: days for order, days in orders.items() if np.isfinite(days).all()}):
        raise unreadable(
            rows[dates.index(distinct[max(np.isnan(days).argmax() for days in orders.values())])]
        )
    days = fitting.get(sheet.keys.date_order or "", min(fitting.values(), key=np.ptp))
    if (
        not one_run
        and sheet.keys.date_order not in fitting
        and any((one != days).any() for one in fitting.values())
    ):
        likely, *others = sorted(fitting, key=lambda order: np.ptp(fitting[order]))
        cause = f"'{texts[rows[0]]}' and the other dates fit more than one order of day, month and year"
        raise sheet.ask(cause, {"date_order": likely}, f"or {' or '.join(others)}")
    day = dict(zip(distinct, days, strict=True))
    times[rows] = np.array([day[date] for date in dates]) * DAY_S + clock - np.subtract(zones, zones[0])
    return times


def _split(text: str, one_run: bool) -> tuple[tuple[str, ...], int, float, int] | None:
    """The words of the date, an hour that stands by itself, the further seconds, and the zone's offset."""
    text = re.sub(r"(?<![\d.:])(\d+)\.0(?= |$)", r"\1", text)
    if together := _RUN_TOGETHER.match(text):
        time = f"{together[4]}:{together[5] or '00'}:{together[6] or '00'}" if together[4] else ""
        text = f"{'-'.join(together.group(1, 2, 3))} {time}{text[together.end() :]}"
    seconds, zone = 0.0, 0
    if clock := _CLOCK.search(text):
        h, minutes, s, zone_h, zone_min = (
            int(part or 0) for part in clock.group("h", "min", "s", "zone_h", "zone_min")
        )
        if one_run and not clock["s"]:
            # Spreadsheets show a time with tenths as minutes and seconds alone.
            h, minutes, s = (0, h, minutes) if clock["fraction"] else (99, 0, 0)
        if h > 24 or minutes > 59 or s > 60:
            return None
        h = h % 12 + 12 * clock["half"].startswith("p") if clock["half"] else h
        seconds = 3600 * h + 60 * minutes + s + float((clock["fraction"] or "0").replace(",", "."))
        zone = int(f"{clock['sign'] or ''}1") * (3600 * zone_h + 60 * zone_min)
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
    words = [
        word for word in re.findall(r"[0-9]{1,9}|[a-z]+", text) if word.isdecimal() or word[:3] in _MONTHS
    ]
    date, rest = tuple(words[:3]), words[3:]
    if len(rest) == 1 and len(rest[0]) == 6:
        rest = [rest[0][:2], rest[0][2:4], rest[0][4:]]
    if len(rest) > 3 or not all(map(str.isdecimal, rest)) or (one_run and not clock and len(rest) < 3):
        return None
    hour, minutes, s = (*map(int, rest), 0, 0, 0)[:3]
    return (date, hour, seconds + 60 * minutes + s, zone) if max(minutes, s) < 60 else None


def _days(dates: list[tuple[str, ...]], order: str) -> Array:
    """Days from 1970, or NaN for a date that does not fit the order."""
    import pandas as pd

    def iso(date: tuple[str, ...]) -> str:
        year, month, day = (date[order.index(part)] for part in "ymd") if len(date) == 3 else ("", "0", "")
        century = ("19" if year >= str(_CENTURY_TURNS) else "20") * (len(year) == 2)
        return f"{century}{year}-{month if month.isdecimal() else _MONTHS.index(month[:3]) + 1}-{day}"

    days = pd.to_datetime([iso(date) for date in dates], format="%Y-%m-%d", errors="coerce")
    return np.asarray((days - pd.Timestamp(0, unit="s")) / pd.Timedelta(days=1), float)
