import html
import json
import os
import re
import shutil
import subprocess

import pytest

import berthing

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
)
pytestmark = pytest.mark.skipif(not BROWSER, reason="needs Chromium")


def in_browser(plan, folder, script):
    """What the body of a function returns when it is run in the plan's report."""
    page = folder / "a.html"
    berthing.export(plan, page)
    text = page.read_text(encoding="utf-8")
    assert not re.search(r"https?:|<link|<script[^>]*src", text)
    drive = f"""<script>
        const all = (selector) => [...document.querySelectorAll(selector)];
        const texts = (selector) => all(selector).map((node) => node.textContent);
        const result = JSON.stringify((() => {{ {script} }})());
        document.body.replaceChildren(add(document.body, "pre", result));
        </script></body>"""
    page.write_text(text.replace("</body>", drive), encoding="utf-8")
    flags = [f"--{flag}" for flag in (*FLAGS.split(), "disable-sync", f"user-data-dir={folder / 'profile'}")]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [BROWSER, *flags, "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search(r"<pre.*?>(.*?)</pre>", dom)[1]))


def test_slider_moves_everything_and_names_stay_text(named, tmp_path):
    script = """
        const places = () => [ship, others[0], domain].map((node) => node.getAttribute("transform"));
        const before = places();
        slider.value = slider.max;
        slider.dispatchEvent(new Event("input"));
        return {
          moved: places().every((place, i) => place !== before[i]),
          clock: byId("clock").textContent,
          cursor: all(".cursor")[0].getAttribute("transform"),
          images: document.images.length,
          named: document.title.includes("onerror"),
          margin: texts("#margins tr:first-child td").slice(2),
        };"""
    assert in_browser(named, tmp_path, script) == {
        "moved": True,
        "clock": f"{named.t_f_s:.1f} s",
        "cursor": "translate(900 0)",
        "images": 0,
        "named": True,
        "margin": ["over 0", f"{named.verification.hull_clearance.t_s:.1f} s", "met"],
    }


def test_zoom_scale_bar_arrows_and_orders(towed, tmp_path):
    script = """

        const pixels = () => 150 * ship.getScreenCTM().b;
        const measured = () => pixels() / byId("scale").getBBox().width * parseFloat(texts("#scale-text"));
        const whole = pixels(), lengths = [measured()], bow = all(".force")[0].getBBox();
        byId("zoom-in").click();
        lengths.push(measured());
        const zoomed = pixels() / whole, times = texts("figure:first-child .times text");
        all("#orders tr")[1].click();
        return {
          lengths, zoomed, times,
          south: bow.height > 2 * bow.width,
          then: [byId("clock").textContent, all(".force")[0].getBBox().height],
          readings: texts("figure output").slice(-4),
          verdicts: texts("#margins tr:first-child td:last-child"),
        };"""
    seen = in_browser(towed, tmp_path, script)
    assert [*seen.pop("lengths"), seen.pop("zoomed")] == pytest.approx([150, 150, 2], rel=0.01)
    assert seen == {
        "times": ["0 s", "50 s", "100 s", "150 s"],
        "south": True,
        "then": ["90.0 s", 0],
        "readings": ["0", "none", "100", "170° port"],
        "verdicts": ["missed"],
    }


def test_alongside_has_its_closing_speeds_and_fenders(closing, tmp_path):
    script = 'return [texts("figcaption").slice(2, 4), texts("#key span"), texts("#margins td:first-child")];'
    captions, key, conditions = in_browser(closing, tmp_path, script)
    assert captions == [f"Closing speed, {end} corner (m/s)0.15" for end in ("bow", "stern")]
    assert "fenders" in key
    assert "Closing speed under its limit" in conditions
