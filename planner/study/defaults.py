"""The published figures that a study may opt into, and the record of where it used any."""

import csv
import functools
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import resources

from planner.language import Text
from planner.study.labels import listed, natural_order

OWN_CLASSES = "outage_classes"  # as a source: the study's own sheet

CREDITS = {
    "ieee_rts": Text("the IEEE Reliability Test System (IEEE RTS Task Force, 1979 and 1996)"),
    "cepel": Text("the generic Brazilian figures of CEPEL (Soto Retamal, 1997)"),
    "peru": Text("the records of COES, Peru (Cervan Prado, 2024)"),
    "canada_1987": Text(
        "the University of Saskatchewan surveys (Billinton et al., 1989), in 1987 Canadian "
        "dollars per kW of peak demand"
    ),
    "us_2013": Text(
        "report LBNL-6941E (Sullivan, Schellenberg and Blundell, 2015), in 2013 US dollars per kW"
        " of average demand"
    ),
    OWN_CLASSES: Text("the study's sheet outage_classes"),
}
DAMAGE_CURRENCIES = {"canada_1987": "CAD", "us_2013": "USD"}


@dataclass(frozen=True)
class DefaultUse:
    """Rows of one sheet that took values from one class or one set of damage functions."""

    source: str  # a key of `CREDITS`
    sheet: str
    names: tuple[str, ...]
    outage_class: str | None = None
    factor: float | None = None  # on the money of damage functions


@functools.cache
def published(name: str) -> tuple[dict[str, str], ...]:
    """The rows of a file in `data`, without their blanks."""
    file = resources.files("planner.study").joinpath("data", f"{name}.csv")
    rows = csv.DictReader(file.read_text(encoding="utf-8").splitlines())
    return tuple({column: cell for column, cell in row.items() if cell} for row in rows)


def describe_all(uses: Iterable[DefaultUse]) -> list[Text]:
    """One sentence for each source and sheet."""
    names: dict[tuple[str, str, float | None], list[str]] = {}
    for use in uses:
        names.setdefault((use.source, use.sheet, use.factor), []).extend(use.names)
    return [
        _describe(source, sheet, listed(sorted(rows, key=natural_order)), factor)
        for (source, sheet, factor), rows in names.items()
    ]


def _describe(source: str, sheet: str, names: str, factor: float | None) -> Text:
    if sheet == "damage":
        return Text(
            "The damage functions of {names} are defaults: those of {credit}, multiplied by "
            "{factor:g}.",
            names=names,
            credit=CREDITS[source],
            factor=factor,
        )
    return Text(
        "The outage data of these {what} are defaults, from {credit}: {names}.",
        what=Text("units") if sheet == "generators" else Text("branches"),
        credit=CREDITS[source],
        names=names,
    )
