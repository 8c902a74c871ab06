"""What the manual points to exists, and what users are promised is in the manual."""

import inspect
import re

import pytest

import planner
from planner.cli.main import main
from tests.engine import ROOT
from tests.manual.pages import PAGES, anchors, code_spans, prose, tables, text_of


def links(page):
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield ((ROOT / page).parent / name if name else ROOT / page).resolve(), anchor


@pytest.mark.parametrize("page", PAGES)
def test_links_and_paths_lead_somewhere(page):
    broken = [
        (path, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    words = (word for span in code_spans(prose(page)) for word in span.split())
    paths = (word for word in words if re.match(r"(tests|planner|studies|templates|docs)/", word))
    assert broken + [path for path in paths if not any(ROOT.glob(path.rstrip("/")))] == []


def test_the_benchmarks_are_those_that_the_manual_cites():
    offered = re.findall(r'^    "([\w-]+)": ', text_of("benchmarks/__main__.py"), re.MULTILINE)
    cited = re.findall(r"python -m benchmarks ([\w-]+)", " ".join(map(text_of, PAGES)))
    assert set(cited) == set(offered)


def test_the_readme_lists_every_page():
    assert set((ROOT / "docs").resolve().glob("*.md")) - dict(links("README.md")).keys() == set()


def test_every_command_and_flag_is_described():
    said = set(" ".join(code_spans(prose("docs/commands.md"))).split())
    params = [param for command in (main, *main.commands.values()) for param in command.params]
    flags = {flag for param in params for flag in param.opts if flag.startswith("--")}
    assert (flags | set(main.commands)) - said == set()


def test_the_api_page_has_every_name_and_signature():
    said = code_spans(prose("docs/python.md"))
    for name in planner.__all__:
        if inspect.isfunction(function := getattr(planner, name)):
            params = inspect.signature(function).parameters.values()
            name += f"({', '.join(str(p.replace(annotation=p.empty)) for p in params)})"
        assert name in said


@pytest.mark.parametrize("name", [name for name in planner.__all__ if name.endswith("Result")])
def test_a_result_exposes_what_the_api_page_lists_and_no_more(name):
    [rows] = [rows for _, rows in tables("docs/python.md") if "Class" in rows[0]]
    listed = {t for row in rows if f"`{name}`" in row["Class"] for t in code_spans(row["Tables"])}
    exposed = {member for member in dir(getattr(planner, name)) if not member.startswith("_")}
    assert exposed == listed | {"to_dict", "warnings"}
