"""One HTML page that needs no network, put together from the files beside this one."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from berthing.units import Array

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def page_html(body: str, script: str, data: dict[str, Any]) -> str:
    """A page whose `script` reads `data`. In `body`, CHART stands for the chart and PLAYER for a whole plan.

    The data may hold arrays. The pages draw from data alone, and set every name as text, never as markup.
    """
    scripts = ["common.js", "chart.js", *["plots.js", "player.js"] * ("PLAYER" in body)]
    body = body.replace("PLAYER", source("player.html"), 1).replace("CHART", source("chart.html"), 1)
    # No "<" may reach the page, or a name could end the script element.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=numbers).replace("<", "\\u003c")
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>Berthing</title>
<style>
{source("page.css")}</style>
</head>
<body>
{body}
<script id="data" type="application/json">{text}</script>
<script>
"use strict";
{"".join(map(source, scripts))}{{
{script}
}}
</script>
</body>
</html>
"""


def source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def numbers(values: Array, digits: int = 4) -> Any:
    """As lists, with null for what has no value."""
    return np.ma.masked_invalid(values.round(digits)).tolist()
