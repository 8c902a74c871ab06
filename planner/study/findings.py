"""What the checks have to say about a study."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

from planner.language import Text
from planner.study.names import respelt, with_spellings

Severity = Literal["error", "warning", "note"]

_HEADINGS = {"error": Text("Error"), "warning": Text("Warning"), "note": Text("Note")}


@dataclass(frozen=True)
class Finding:
    severity: Severity
    problem: Text
    remedy: Text | None = None
    sheet: str | None = None  # as the workbook spells it, or the name of the CSV file
    cell: str | None = None  # such as "C7"
    override: str | None = None  # the setting, when its value came from outside the study
    spellings: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    foremost: bool = False  # it puts every result in doubt, so reports give it first

    def render(self, language: str = "en") -> str:
        """One line: severity, place, problem and remedy."""
        heading = _HEADINGS[self.severity].render(language)
        if place := self._place():
            heading += f" ({place.render(language)})"
        return self._line(heading, language)

    def statement(self, language: str = "en") -> str:
        """The line without its severity, for a list that has a heading of its own."""
        place = self._place()
        heading = place.render(language) if place else ""
        return self._line(heading[:1].upper() + heading[1:], language)

    def _line(self, heading: str, language: str) -> str:
        said = " ".join(
            with_spellings(text, self.spellings).render(language)
            for text in (self.problem, self.remedy)
            if text
        )
        said = respelt(said, self.spellings)
        return " ".join((f"{heading}: {said}" if heading else said).splitlines())

    def __str__(self) -> str:
        return self.render()

    def _place(self) -> Text | None:
        if self.override:
            return Text("override of {key}", key=self.override)
        if self.sheet and self.cell:
            return Text("sheet {sheet}, cell {cell}", sheet=self.sheet, cell=self.cell)
        return Text("sheet {sheet}", sheet=self.sheet) if self.sheet else None


class StudyError(Exception):
    """Bad input. `findings` holds every fault, then the warnings and notes that came with them."""

    def __init__(self, findings: Iterable[Finding], language: str = "en") -> None:
        self.findings = by_severity(findings)
        self.language = language
        super().__init__(self.findings, language)

    @classmethod
    def of(
        cls,
        problem: Text,
        remedy: Text | None = None,
        *,
        sheet: str | None = None,
        cell: str | None = None,
        language: str = "en",
    ) -> Self:
        """The error for a single fault."""
        return cls([Finding("error", problem, remedy, sheet, cell)], language)

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity == "error")

    def render(self, language: str | None = None) -> str:
        return "\n".join(finding.render(language or self.language) for finding in self.findings)

    def __str__(self) -> str:
        return self.render()


def by_severity(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    order = list(_HEADINGS)
    return tuple(sorted(findings, key=lambda finding: order.index(finding.severity)))
