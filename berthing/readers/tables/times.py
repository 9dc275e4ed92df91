"""The one parser of times."""

import re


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
