"""Reads the manual as its user does: blocks to type, tables to copy and links to follow."""

import re
import shlex

from tests.engine import ROOT

PAGES = sorted(
    path.relative_to(ROOT).as_posix()
    for pattern in ("README.md", "docs/**/*.md", "studies/README.md", "tests/cases/**/README.md")
    for path in ROOT.glob(pattern)
)
_FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    """The language and the text of each fenced block."""
    return _FENCE.findall(text_of(page))


def prose(page):
    return _FENCE.sub("", text_of(page))


def code_spans(text):
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", text)]


def planner_lines(block, page):
    """The words after `planner` in each line, with the page's shell variables filled in."""
    block = block.replace("\\\n", "").replace("python run.py test", "pytest")
    for name, value in re.findall(r'^(\w+)="(.*)"$', text_of(page), re.MULTILINE):
        block = block.replace(f"${name}", value)
    lines = block.replace("python run.py", "planner").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("planner ")]


def tables(page):
    """The paragraph before each table, and its rows by heading."""
    paragraphs = prose(page).split("\n\n")
    for before, paragraph in zip(["", *paragraphs], paragraphs, strict=False):
        if paragraph.startswith("|"):
            lines = paragraph.strip().splitlines()
            head, _, *rows = ([cell.strip() for cell in line[1:-1].split("|")] for line in lines)
            yield before, [dict(zip(head, row, strict=False)) for row in rows]


def sheets_to_type(page):
    named = ((re.match(r"(?:Sheet|Hoja) `(\w+)`", lead), rows) for lead, rows in tables(page))
    return {name[1]: rows for name, rows in named if name}


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
