"""The manual's examples run, and its links lead somewhere."""

import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = {str(page.relative_to(ROOT)): page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
ADDRESS = "http://127.0.0.1:8000"


def examples(page):
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [(kind, code) for kind, code in blocks if kind == "python" or ("curl" in code and ADDRESS in code)]


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if examples(page)])
def test_a_page_s_examples_run_in_order(name, run, server, scratch):
    (scratch / "examples").symlink_to(ROOT / "examples")
    for kind, code in examples(PAGES[name]):
        assert kind == "python" or "--fail" in code, "without it, curl passes on a refusal"
        command = (sys.executable, "-c") if kind == "python" else ("bash", "-eo", "pipefail", "-c")
        run(*command, code.replace(ADDRESS, server.url))


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    page = PAGES[name]
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    readme = PAGES["README.md"].read_text()
    assert [name for name in PAGES if name != "README.md" and f"]({name})" not in readme] == []


def test_the_readme_s_figure_is_what_its_example_gives(api):
    readme = PAGES["README.md"].read_text()
    heat = api.get(re.search(rf"curl .*'{ADDRESS}(\S+)'", readme)[1])["total"]["heat_kwh_m2"]
    assert f'"heat_kwh_m2": {heat:.1f}' in readme
