import base64
import os
import re
import subprocess
from html.parser import HTMLParser

from helpers import N11

import netsynth
from netsynth import Drive, Element, Network

SCRIPT = "</td></text><script>document.title='x'</script>$a$"


class _Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def _in_chromium(program, html, folder):
    (folder / "report.html").write_text(html)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom" + " --no-sandbox" * (os.geteuid() == 0)
    command = [program, *flags.split(), f"--user-data-dir={folder / 'profile'}", (folder / "report.html").as_uri()]
    return _Page(subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout)


def test_the_report_in_chromium(chromium, simulators, tmp_path):
    result = netsynth.realize(N11)
    page = _in_chromium(chromium, netsynth.report(result), tmp_path)
    assert [tag for tag, _ in page.tags].count("svg") == 3
    for words in ("Positive-realyes", "N11", "1/16 N/m", "L = 16 H", "ngspice sweeppassed", "rumoca benchpassed"):
        assert words in page.text
    links = {a.get("src") or a.get("href") or a.get("xlink:href") for _, a in page.tags} - {None}
    assert all(link.startswith(("data:", "#")) for link in links)
    files = {a["download"]: base64.b64decode(a["href"].partition(",")[2]) for tag, a in page.tags if tag == "a"}
    assert len(files) == len(netsynth.formats())
    (tmp_path / "back.netlist").write_bytes(files["network.netlist"])
    assert netsynth.load(tmp_path / "back.netlist") == result.network


def test_names_stay_text_in_the_report(chromium, tmp_path):
    elements = [Element(SCRIPT, "damper", (SCRIPT, "b"), 1), Element('"><img src=x>', "mass", (SCRIPT,), 1)]
    network = Network(elements, (SCRIPT, "b"), "</title>" + SCRIPT, drive=Drive("force", (SCRIPT, "0")))
    page = _in_chromium(chromium, netsynth.report(network, checks=[]), tmp_path)
    assert not {"script", "img"} & {tag for tag, _ in page.tags}
    assert len(re.findall(re.escape(SCRIPT), page.text)) >= 4
