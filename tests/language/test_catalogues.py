"""The Spanish catalogues against every `Text` in the source."""

import ast
import string
import tomllib
from pathlib import Path

import pytest

import planner
from planner.language import Text, catalogue

PACKAGE = Path(planner.__file__).parent


@pytest.fixture(scope="module")
def calls():
    return [
        (f"{path.relative_to(PACKAGE)}:{node.lineno}", node)
        for path in sorted(PACKAGE.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Text"
    ]


def template(call):
    return call.args[0].value if call.args and isinstance(call.args[0], ast.Constant) else None


def placeholders(text):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name is not None}


def test_every_template_is_a_literal(calls):
    assert calls
    assert [place for place, call in calls if template(call) is None] == []


def test_every_placeholder_is_given_a_value(calls):
    def unfilled(call):
        given = {keyword.arg for keyword in call.keywords}
        needed = {name for name, _ in placeholders(template(call) or "")}
        return None not in given and needed - given

    assert [place for place, call in calls if unfilled(call)] == []


def test_every_template_has_its_spanish(calls):
    assert [
        (at, template(call)) for at, call in calls if template(call) not in catalogue("es")
    ] == []


def test_no_translation_is_unused(calls):
    assert sorted(catalogue("es").keys() - {template(call) for _, call in calls}) == []


def test_translations_keep_the_placeholders():
    pairs = catalogue("es").items()
    assert [en for en, es in pairs if placeholders(en) != placeholders(es)] == []


def test_catalogues_agree_where_they_overlap():
    disagreements = [
        (path.name, english)
        for path in (PACKAGE / "language" / "es").glob("*.toml")
        for english, spanish in tomllib.loads(path.read_text(encoding="utf-8")).items()
        if catalogue("es")[english] != spanish
    ]
    assert disagreements == []


def test_numbers_take_the_marks_of_the_language():
    text = Text("Reserve: {mw:,.1f} MW, or {pct:,.1f} % of the peak.", mw=1234.5, pct=20.0)
    assert text.render("en") == "Reserve: 1,234.5 MW, or 20.0 % of the peak."
    assert (
        text.render("es") == "Reserva: 1\N{NO-BREAK SPACE}234,5 MW, el 20,0 % de la demanda máxima."
    )


def test_braces_in_a_value_stay_as_typed():
    assert Text("Study: {name}.", name="{x}").render("es") == "Estudio: {x}."
