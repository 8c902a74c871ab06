import pytest

from planner.language import glossary
from planner.study.build import study_from_rows
from planner.study.headers import column_named, sheet_named
from planner.study.names import folded, meant, spelt, spelt_value
from planner.study.settings import SETTINGS
from planner.study.sheets import SHEETS
from tests.study.small import only_error, table


def spanish_rows(peak_mw=50):
    return {
        "BARRAS": table("Barra demanda_MW", (1, 0), (2, peak_mw)),
        "Generadores": table("unidad barra pmax_mw", ("G", 1, 60)),
        "Líneas": table(
            "rama barra_origen barra_destino x_pu capacidad_mw tipo",
            ("L", 1, 2, 0.1, "Ilimitado", "LINEA"),
        ),
        "perfiles": table("hora carga", (1, 1), (2, 0.5)),
        "parametros": table(
            "clave valor", ("Criterio", "arrepentimiento máximo"), ("perdidas", "Sí")
        ),
    }


def test_a_study_in_spanish_with_or_without_accents():
    english = {
        "buses": table("bus peak_mw", (1, 0), (2, 50)),
        "generators": table("unit bus pmax_mw", ("G", 1, 60)),
        "branches": table(
            "branch from_bus to_bus x_pu rating_mw kind", ("L", 1, 2, 0.1, "unlimited", "line")
        ),
        "profiles": table("hour load", (1, 1), (2, 0.5)),
    }
    assert study_from_rows(spanish_rows()) == study_from_rows(english, criterion="max_regret")


def test_a_message_calls_a_column_what_the_study_calls_it():
    assert 'demanda_mw is "x"' in only_error(spanish_rows("x"))


def test_a_message_calls_a_sheet_what_the_study_calls_it():
    rows = spanish_rows()
    rows["Generadores"][0]["barra"] = 9
    assert "column barra of the sheet barras" in only_error(rows)


@pytest.mark.parametrize("sheet", SHEETS.values(), ids=SHEETS)
def test_every_spanish_name_leads_back_to_its_own(sheet):
    assert sheet_named(spelt(sheet.name, "es")) == sheet.name
    assert [column_named(spelt(name, "es"), sheet) for name in sheet.columns] == list(sheet.columns)


def test_every_spanish_setting_and_choice_leads_back_to_its_own():
    assert [meant(spelt(name, "es"), SETTINGS) for name in SETTINGS] == list(SETTINGS)
    for column in SETTINGS.values():
        words = [word for word, _ in column.choices]
        assert [meant(spelt_value(word, "es"), words) for word in words] == words


def test_no_spanish_value_has_two_meanings():
    values = glossary("es")["values"].values()
    assert len(set(map(folded, values))) == len(values)
