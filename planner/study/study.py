"""A study that has passed its checks."""

import dataclasses
import functools
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from planner.language import Text
from planner.study.defaults import DefaultUse
from planner.study.findings import Finding, StudyError
from planner.study.labels import label, listed
from planner.study.origin import Origin
from planner.study.settings import COSMETIC, Settings
from planner.study.sheets import (
    BASE,
    Alternative,
    Branch,
    Bus,
    DamagePoint,
    LoadBlock,
    Project,
    Scenario,
    SectorShare,
    Unit,
)
from planner.study.topics import appraisal, energy, expansion, grid, outages

_Row = TypeVar("_Row")


@dataclass(frozen=True, kw_only=True, repr=False)
class Study(
    grid.GridRows,
    energy.EnergyRows,
    outages.OutageRows,
    appraisal.AppraisalRows,
    expansion.ExpansionRows,
):
    """Made by `load_study`. Its fields and methods are internal and may change.

    Rows are in the natural order of their identifiers, however they were typed.
    """

    buses: tuple[Bus, ...]
    generators: tuple[Unit, ...]
    branches: tuple[Branch, ...]
    damage: tuple[DamagePoint, ...]  # by sector, then by duration
    sector_mix: tuple[SectorShare, ...]  # the shares of each bus add up to 100
    load_blocks: tuple[LoadBlock, ...]  # hours as typed
    projects: tuple[Project, ...]
    alternatives: tuple[Alternative, ...]  # `base` first
    scenarios: tuple[Scenario, ...]  # never empty; the probabilities add up to 1
    profiles: Mapping[str, tuple[float, ...]] = field(hash=False)  # in hour order, not repeated
    settings: Settings
    findings: tuple[Finding, ...] = field(default=(), compare=False)  # warnings, then notes
    empty_sheets: tuple[str, ...] = field(default=(), compare=False)  # absent, or without rows
    spellings: Mapping[str, str] = field(default_factory=dict, compare=False)  # of Spanish names
    defaults: tuple[DefaultUse, ...] = field(default=(), compare=False)
    default_settings: tuple[str, ...] = field(default=(), compare=False)  # typed so, or blank
    logo_png: str | None = field(default=None, compare=False)  # in base 64
    origin: Origin | None = field(default=None, compare=False, init=False)

    def read_from(self, origin: Origin) -> "Study":
        """A study that is derived from this one has no origin, since no file holds it."""
        study = dataclasses.replace(self)
        object.__setattr__(study, "origin", origin)
        return study

    @property
    def priced(self) -> bool:
        """Whether interruptions have a price. The checks allow all load buses or none."""
        mixed = {share.bus for share in self.sector_mix}
        return any(
            bus.bus in mixed or bus.voll_per_mwh or self.settings.voll_per_mwh
            for bus in self.buses
            if bus.peak_mw > 0
        )

    @property
    def varies_weather(self) -> bool:
        return bool(self.weather_years or self.settings.day_resamples)

    @functools.cached_property
    def inputs_hash(self) -> str:
        """SHA-256 of the content, without the number of workers and how the report looks.

        The title is left out because it defaults to the name of the file.
        """
        content: dict[str, object] = {
            sheet.name: [_filled(row) for row in rows]
            for sheet in dataclasses.fields(self)
            if sheet.compare and isinstance(rows := getattr(self, sheet.name), tuple) and rows
        }
        content["profiles"] = dict(self.profiles)
        content["settings"] = {
            name: value for name, value in _filled(self.settings).items() if name not in COSMETIC
        }
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    def alternative(self, name: object = None) -> Alternative:
        """The alternative of that name. Without a name, nothing is built."""
        rows = {row.alternative: row for row in self.alternatives}
        problem = Text('The study has no alternative "{name}".', name=str(name))
        return self._look_up(BASE if name is None else name, rows, problem)

    def scenario(self, name: object = None) -> Scenario:
        """The scenario of that name. Without a name, no option is taken and no load is scaled."""
        unchanged = Scenario(scenario=BASE)
        if name is None:
            return unchanged
        rows = {BASE: unchanged} | {row.scenario: row for row in self.scenarios}
        return self._look_up(
            name, rows, Text('The study has no scenario "{name}".', name=str(name))
        )

    def _look_up(self, name: object, rows: dict[str, _Row], problem: Text) -> _Row:
        if label(name) in rows:
            return rows[label(name)]
        remedy = Text("Choose one of: {choices}.", choices=listed(rows))
        raise StudyError.of(problem, remedy, language=self.settings.language)

    def __repr__(self) -> str:
        return f"<Study {self.settings.name!r}: {len(self.buses)} buses>"


def _filled(row: object) -> dict[str, object]:
    """Blanks are left out, so that a new optional column leaves old hashes as they were."""
    return {name: value for name, value in vars(row).items() if value not in (None, ())}
