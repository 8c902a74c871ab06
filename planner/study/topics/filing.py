"""How a report presents itself. None of these settings changes a figure."""

from dataclasses import dataclass
from typing import Annotated, Literal

from planner.study.columns import Choice, Words


@dataclass(frozen=True, kw_only=True)
class FilingSettings:
    organisation: Annotated[str | None, Words("Who files the report, for its title block.")] = None
    prepared_by: Annotated[str | None, Words("Who prepared it, for its title block.")] = None
    filing_reference: Annotated[
        str | None, Words("Docket or document number, printed on every page.")
    ] = None
    report_date: Annotated[str | None, Words("Date for the title block.", takes_date=True)] = None
    logo: Annotated[
        str | None, Words("A PNG or JPEG file for the first page. Keep it beside the study.")
    ] = None
    paper: Annotated[Literal["a4", "letter"], Choice("Page size of the PDF.")] = "a4"
    number_format: Annotated[
        Literal["auto", "point", "comma", "space_point", "space_comma"],
        Choice(
            "How numbers are printed: point 1,234.5; comma 1.234,5; space_point 1 234.5; "
            "space_comma 1 234,5. auto is the first in English and the last in Spanish."
        ),
    ] = "auto"
