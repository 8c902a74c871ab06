"""A foreign network on its way to a study, and the record of what was done to it."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from planner.language import Text
from planner.study.findings import Finding, Severity, StudyError
from planner.study.labels import listed
from planner.study.resolving.three_winding import SMALLEST_X_PU
from planner.study.topics.grid import DC_LINK

Row = dict[str, Any]  # by column of the study; None is a blank

_NO_LIMIT_MW = 9999.0  # what formats and their converters write for "no limit"
_ROUNDED_ZERO_PU = 1e-12
_USUAL_TAPS = (0.5, 2.0)


class Ledger:
    """Gathers the elements that were treated alike, so that each treatment is said once."""

    def __init__(self) -> None:
        self._names: dict[tuple[Severity, Text], dict[str, None]] = {}

    def converted(self, what: Text, name: str) -> None:
        self._add("note", Text("Converted: {what}", what=what), name)

    def assumed(self, what: Text, name: str) -> None:
        self._add("warning", Text("Assumed: {what}", what=what), name)

    def left_out(self, what: Text, name: str) -> None:
        self._add("warning", Text("Left out: {what}", what=what), name)

    def refuse(self, what: Text, name: str) -> None:
        self._add("error", Text("A study cannot hold {what}", what=what), name)

    def _add(self, severity: Severity, what: Text, name: str) -> None:
        self._names.setdefault((severity, what), {})[name] = None

    def findings(self, *, in_full: bool = False) -> list[Finding]:
        """Raises `StudyError` if anything was refused."""
        remedy = Text("Replace them by equivalents or take them out of service, then import again.")
        findings = [
            Finding(
                severity,
                Text(
                    "{what} ({count:,}): {names}.",
                    what=what,
                    count=len(names),
                    names=", ".join(names) if in_full else listed(names),
                ),
                remedy if severity == "error" else None,
            )
            for (severity, what), names in self._names.items()
        ]
        if errors := [finding for finding in findings if finding.severity == "error"]:
            raise StudyError(errors)
        return findings


@dataclass
class Case:
    """Readers add elements in the study's columns; whatever a study cannot take is settled here."""

    base_mva: float
    buses: dict[str, Row] = field(default_factory=dict)
    units: list[Row] = field(default_factory=list)
    branches: list[Row] = field(default_factory=list)
    shunts: list[Row] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    _taken: Counter[tuple[str, str]] = field(default_factory=Counter)
    _loads: Counter[str] = field(default_factory=Counter)

    def add_bus(self, bus: str, *, in_service: bool = True, **columns: Any) -> None:
        if bus in self.buses:
            raise StudyError.of(
                Text('The network has two buses "{bus}".', bus=bus),
                Text("Correct the file."),
            )
        row = {"bus": bus, **{name: value or None for name, value in columns.items()}}
        self.buses[bus] = row | self._status(bus, in_service)

    def add_load(
        self, name: str, bus: str, mw: float, mvar: float, in_service: bool = True
    ) -> None:
        row = self._bus(bus, name)
        if not in_service:
            self.ledger.left_out(Text("loads out of service"), name)
            return
        row["peak_mvar"] = row.get("peak_mvar", 0.0) + mvar
        if mw < 0:
            what = Text("negative loads are units of that size, which cost nothing and never fail")
            self.ledger.assumed(what, name)
            self.add_unit(
                name,
                bus,
                -mw,
                type="negative_load",
                cost_per_mwh=0.0,
                failures_per_year=0,
                qmin_mvar=0.0,
                qmax_mvar=0.0,
            )
        elif mw > 0:
            row["peak_mw"] = row.get("peak_mw", 0.0) + mw
            self._loads[bus] += 1
            if self._loads[bus] > 1:
                self.ledger.converted(Text("several loads added up at these buses"), bus)

    def add_fixed_shunt(self, name: str, bus: str, mw: float, mvar: float) -> None:
        """At 1 pu it draws `mw` and gives `mvar`."""
        row = self._bus(bus, name)
        if mvar:
            row["shunt_mvar"] = row.get("shunt_mvar", 0.0) + mvar
        if mw:
            self.ledger.assumed(Text("the active power of these shunts is a load"), name)
            self.add_load(name, bus, mw, 0.0)

    def add_switched_shunt(self, name: str, bus: str, mvar: float, in_service: bool) -> None:
        self._bus(bus, name)
        if not in_service:
            self.ledger.left_out(Text("shunts out of service"), name)
        elif mvar:
            name = self._unique("shunt", name)
            self.shunts.append({"shunt": name, "bus": bus, "q_mvar": mvar, "switchable": "yes"})

    def add_unit(
        self, name: str, bus: str, pmax_mw: float, *, in_service: bool = True, **columns: Any
    ) -> None:
        self._bus(bus, name)
        if pmax_mw < 0 or (pmax_mw == 0 and (columns.get("pmin_mw") or 0) < 0):
            self.ledger.assumed(
                Text("units that only consume are loads of their largest size"), name
            )
            self.add_load(name, bus, -min(pmax_mw, columns.get("pmin_mw") or 0), 0.0, in_service)
            return
        name = self._unique("unit", name)
        row = {"unit": name, "bus": bus, "pmax_mw": pmax_mw, **columns}
        if pmax_mw >= _NO_LIMIT_MW and in_service and row.get("type") != "external_grid":
            self.ledger.assumed(
                Text(
                    "capacities of 9,999 MW or more are real, though they often stand for unknown"
                ),
                name,
            )
        for column, highest in (("pmin_mw", pmax_mw), ("cost_per_mwh", math.inf)):
            if not 0 <= (value := row.get(column) or 0.0) <= highest:
                self.ledger.assumed(
                    Text("{column} is moved to the nearest value allowed", column=column), name
                )
                row[column] = min(max(value, 0.0), highest)
        self.units.append(row | self._status(name, in_service))

    def add_branch(
        self, name: str, ends: tuple[str, str], *, in_service: bool = True, **columns: Any
    ) -> None:
        """A rating of 0 is no limit, as in every format that is read."""
        for bus in ends:
            self._bus(bus, name)
        if ends[0] == ends[1]:
            self.ledger.left_out(Text("branches with both ends on one bus"), name)
            return
        name = self._unique("branch", name)
        row = {"branch": name, "from_bus": ends[0], "to_bus": ends[1], **columns}
        self._settle_ratings(name, row)
        if row["kind"] == DC_LINK:
            self.ledger.assumed(
                Text("DC links are lossless, and carry up to their rating either way"), name
            )
        else:
            self._settle_impedance(name, row, in_service)
        self.branches.append(row | self._status(name, in_service))

    def add_star_point(self, name: str, hv_bus: str, in_service: bool) -> str:
        """For a three-winding transformer, whose windings the reader adds as branches."""
        what = Text(
            "three-winding transformers are three branches to a star point; outage data go on the"
            " first, and open it alone"
        )
        self.ledger.assumed(what, name)
        self.add_bus(
            f"{name}#star", vn_kv=self._bus(hv_bus, name).get("vn_kv"), in_service=in_service
        )
        return f"{name}#star"

    def _settle_ratings(self, name: str, row: Row) -> None:
        rating_mw, emergency_mw = row["rating_mw"], row.get("emergency_rating_mw")
        if not (rating_mw and 0 < rating_mw < math.inf):
            self.ledger.assumed(Text("a rating that is 0 or absent means unlimited"), name)
            row["rating_mw"], rating_mw = "unlimited", math.inf
        if not (emergency_mw and rating_mw < emergency_mw < math.inf):
            row["emergency_rating_mw"] = None

    def _settle_impedance(self, name: str, row: Row, in_service: bool) -> None:
        if abs(row["x_pu"]) < _ROUNDED_ZERO_PU:
            self.ledger.assumed(Text("a reactance of 0 is {x:f} pu", x=SMALLEST_X_PU), name)
            row["x_pu"] = SMALLEST_X_PU
        elif row["x_pu"] < 0:
            self.ledger.converted(Text("negative reactances, as of series capacitors"), name)
        if abs(row.get("r_pu", 0.0)) < _ROUNDED_ZERO_PU:
            row["r_pu"] = 0.0
        elif row["r_pu"] < 0:
            self.ledger.assumed(Text("a negative resistance is 0"), name)
            row["r_pu"] = 0.0
        tap = row.get("tap", 1.0)
        if not _USUAL_TAPS[0] <= tap <= _USUAL_TAPS[1] and in_service:
            self.ledger.refuse(Text("turns ratios below 0.5 or above 2"), name)
        row["tap"] = tap if tap != 1 and _USUAL_TAPS[0] <= tap <= _USUAL_TAPS[1] else None
        row["shift_deg"] = math.remainder(row.get("shift_deg", 0.0), 360) or None
        if row["shift_deg"]:
            self.ledger.converted(Text("phase shifts, fixed at their present angle"), name)

    def _status(self, name: str, in_service: bool) -> Row:
        if in_service:
            return {}
        self.ledger.converted(Text("open or out of service, kept with in_service = no"), name)
        return {"in_service": "no"}

    def _bus(self, bus: str, element: str) -> Row:
        if bus not in self.buses:
            raise StudyError.of(
                Text(
                    '"{element}" is at bus "{bus}", which the network does not have.',
                    element=element,
                    bus=bus,
                ),
                Text("Correct the file."),
            )
        return self.buses[bus]

    def _unique(self, sheet: str, name: str) -> str:
        self._taken[sheet, name] += 1
        count = self._taken[sheet, name]
        return name if count == 1 else self._unique(sheet, f"{name} ({count})")


def mean_cost_of_polynomial(coefficients: list[float], pmax_mw: float) -> float:
    """From no output to full output, without the no-load cost. The constant term comes first."""
    return math.fsum(c * pmax_mw**power for power, c in enumerate(coefficients[1:]))


COST_AVERAGED = Text("a cost curve is its mean slope up to full output, without no-load cost")
