"""The manual names every key and sheet that a result has."""

import re

import pytest

from tests.engine import ROOT

PAGE = "\n".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
NAMES = {"A", "B", "P", "Q", "base"}  # of buses and alternatives, which are keys too


def keys_of(value):
    if isinstance(value, dict):
        inner = (keys_of(item) for key, item in value.items() if key != "settings")
        return set(value).union(*inner)
    return set().union(*map(keys_of, value)) if isinstance(value, list) else set()


@pytest.mark.parametrize("case", ["sampled", "one_line", "appraisal"])
def test_every_key_and_sheet_is_documented(case, request):
    report = request.getfixturevalue(case)
    assert keys_of(report.content) - NAMES - set(re.findall(r"`(\w+)`", PAGE)) == set()
    assert [name for name in report.book.sheetnames if f"| {name} |" not in PAGE] == []
