"""The code in the README, the docs and the examples runs."""

import doctest
import re
import runpy

import matplotlib.pyplot as plt
import pytest

import skgacf

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PRINTS = {
    "grid_search": "realgdp",
    "published_tables": "-9.154",
    "quick_start": "realgdp",
    "read_the_tables": "'learned_gacf': [1, 1]",
    "reports": "ARIMA(0, 1, 1)(0, 1, 1)12",
    "to_statsforecast": "2010-07-01",
    "to_statsmodels": "unemp: ARIMA(",
}


def blocks(page):
    return re.findall(r"```(python|pycon)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_code_runs_and_prints_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, code in blocks(page):
        if kind == "python":
            exec(code, names)
        else:
            example = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_examples(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(path), run_name="__main__")
    plt.close("all")
    assert PRINTS[path.stem] in capsys.readouterr().out


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists()
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text(encoding="utf-8").lower()


def test_the_api_page_lists_every_public_name():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in skgacf.__all__ if f"`{name}" not in text] == []


def test_the_reference_lists_every_public_name():
    listed = (ROOT / "docs" / "reference.rst").read_text(encoding="utf-8").split()
    names = [name for name in skgacf.__all__ if name not in ("datasets", "metrics")]
    names += [f"{module}.{name}" for module in ("datasets", "metrics") for name in getattr(skgacf, module).__all__]
    assert [name for name in names if name not in listed] == []
