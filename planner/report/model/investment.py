"""What building costs: annuities, and over a horizon the charges of each year."""

from collections.abc import Iterator
from dataclasses import replace

from planner.language import Text
from planner.report.document import Column, Content, Kind
from planner.report.model.cells import Formula, Input, LiveSheet, Row, block
from planner.report.phrases import Joined

ALTERNATIVE = Column(Text("Alternative"))
CAPEX = Column(Text("Capital cost"), Kind.MONEY)
INVESTMENT = Column(Text("Investment"), Kind.YEARLY)
YEAR = Column(Text("Year"), Kind.YEAR)
PROJECT_INPUTS = {
    "capex": CAPEX,
    "life_years": Column(Text("Life"), Kind.GIVEN, Text("years")),
    "om_pct": Column(Text("Upkeep"), Kind.GIVEN, Text("% of capital/year")),
    "given_annual_cost": Column(Text("Given yearly cost"), Kind.YEARLY),
}
_PROJECT = Column(Text("Project"))
_RATE = "discount_rate_pct/100"
_LIMITS = {"life_years": (1, None), "om_pct": (0, 100)}


class Investments:
    """Its sheets, and the formulas by which others draw on them."""

    def __init__(self, content: Content, alternatives: list[Content]) -> None:
        self.content, self.years = content, years_of(content)
        self.projects = {row["project"]: (n, row) for n, row in enumerate(content["projects"])}
        self.built = [(row["alternative"], p) for row in alternatives for p in row["projects"]]
        self.charges = {(row["alternative"], row["project"]): row for row in content["charges"]}
        self._rows: dict[str, list[int]] = {}
        for position, (alternative, _) in enumerate(self.built):
            self._rows.setdefault(alternative, []).append(position)

    def capex(self, alternative: str, value: float | None) -> Formula | float | None:
        """Blank if one of its projects has none."""
        if not (cells := self._cells("built.capex", alternative)):
            return value
        return Formula(f'IF(COUNT({cells})=ROWS({cells}),SUM({cells}),"")', value)

    def yearly(self, alternative: str, value: float) -> Formula | float:
        """Over a horizon, the yearly sum with the present value of its charges."""
        if not (cells := self._cells("built.cost", alternative)):
            return value
        return Formula(
            f"SUM({cells})" + ("/SUM([discounting.factor])" if self.years else ""), value
        )

    def in_own_year(self, alternative: str, value: float) -> Formula | float:
        """For a row that has a `year`."""
        year, charge = (
            self._cells(f"charges.{key}", alternative, len(self.years))
            for key in ("year", "charge")
        )
        return Formula(f"SUMIF({year},[@year],{charge})", value) if year else value

    def _cells(self, column: str, alternative: str, size: int = 1) -> str | None:
        rows = self._rows.get(alternative)
        return f"[{column}:{rows[0] * size}:{(rows[-1] + 1) * size - 1}]" if rows else None

    def sheets(self) -> list[LiveSheet]:
        over_the_horizon = [self._charges_sheet(), self._discounting_sheet()] if self.years else []
        return [self._projects_sheet(), self._built_sheet(), *over_the_horizon]

    def _projects_sheet(self) -> LiveSheet:
        columns = {"project": _PROJECT, **PROJECT_INPUTS}
        columns |= {"annuity": Column(Text("Annuity"), Kind.YEARLY), "annual_cost": INVESTMENT}
        if any(row.get("firm_charge") for row in self.content["projects"]):
            columns["firm_charge"] = Column(Text("Charge for firm energy"), Kind.YEARLY)
        columns |= {
            f"{key}_as_run": replace(column, title=Text("{title}, in the run", title=column.title))
            for key, column in PROJECT_INPUTS.items()
        }
        note = Text(
            "The annuity spreads the capital cost over the life at the discount rate. The "
            "investment adds upkeep to it, unless a yearly cost is given: that replaces both."
        )
        rows = [_project(row) for row in self.content["projects"]]
        return LiveSheet(
            "projects", Text("Projects"), Text("Candidate projects"), columns, rows, note
        )

    def _built_sheet(self) -> LiveSheet:
        columns = {"alternative": ALTERNATIVE, "project": _PROJECT, "capex": CAPEX}
        if self.years:
            columns |= {
                "in_service_year": Column(Text("Enters service"), Kind.YEAR),
                "retirement_year": Column(Text("Retires"), Kind.YEAR),
            }
        present = Column(Text("Present value of its charges"), Kind.MONEY)
        columns["cost"] = present if self.years else INVESTMENT
        rows = [self._built_row(position) for position in range(len(self.built))]
        title = Text("What each alternative builds")
        return LiveSheet("built", Text("Projects built"), title, columns, rows, frozen_columns=2)

    def _built_row(self, position: int) -> Row:
        alternative, name = self.built[position]
        n, project = self.projects[name]
        capex = f"[projects.capex:{n}]"
        row = {
            "alternative": alternative,
            "project": name,
            "capex": Formula(f'IF(ISNUMBER({capex}),{capex},"")', project["capex"]),
            "cost": Formula(f"[projects.annual_cost:{n}]", project["annual_cost"]),
        }
        if not self.years:
            return row
        charges = self.charges[alternative, name]
        present = present_value(block("charges.charge", position, len(self.years)))
        return {**charges, **row, "cost": Formula(present, charges["present_value"])}

    def _charges_sheet(self) -> LiveSheet:
        columns = {
            "alternative": ALTERNATIVE,
            "project": _PROJECT,
            "year": YEAR,
            "state": Column(Text("Situation")),
            "life_left": Column(Text("Life left at its end"), Kind.GIVEN, Text("years")),
            "charge": Column(Text("Charge"), Kind.YEARLY),
        }
        rows = [row for position in range(len(self.built)) for row in self._charge_rows(position)]
        rule = Text(
            "Past its life a project is renewed at the same cost. Retired early, its annuities "
            "are still owed, and those beyond the horizon fall on the last year."
        )
        residual = Text(
            "The last year also bears the annuities to come, less the straight-line value left."
        )
        note = Joined([rule, residual if self._with_residual else None])
        title = Text("What each project is charged in each year")
        return LiveSheet("charges", Text("Charges"), title, columns, rows, note, frozen_columns=3)

    @property
    def _with_residual(self) -> bool:
        return self.content["run"]["settings"]["residual_value"] == "yes"

    def _charge_rows(self, position: int) -> Iterator[Row]:
        """The formulas follow `economics.investment.charges`."""
        alternative, name = self.built[position]
        (n, project), found = self.projects[name], self.charges[alternative, name]
        capex, life, given, annuity, yearly, firm = (
            f"[projects.{key}:{n}]"
            for key in (
                "capex",
                "life_years",
                "given_annual_cost",
                "annuity",
                "annual_cost",
                "firm_charge",
            )
        )
        entry, end = found["in_service_year"], found["retirement_year"]
        left = f"{life}-([@year]-[built.in_service_year:{position}]+1)"
        owed = f"PV({_RATE},MAX([@life_left],0),-{annuity})"
        for year, charge in zip(self.years, found["by_year"], strict=True):
            serving = entry <= year and (end is None or year < end)
            if serving:
                state = Text("in service")
                text = f"{yearly}+{firm}" if project.get("firm_charge") else yearly
            elif year >= entry:
                state = Text("retired")
                text = f"IF(ISNUMBER({given}),0,{annuity}*MAX(0,MIN(1,[@life_left]+1)))"
            else:
                state, text = Text("not yet built"), "0"
            if year == self.years[-1] and self._with_residual:
                worth = f"-{capex}*MAX([@life_left],0)/{life}" if serving else ""
                text += f"+IF(ISNUMBER({annuity}),{owed}{worth},0)"
            elif year == self.years[-1] and not serving:
                text += f"+IF(ISNUMBER({given}),0,{owed})"
            years_left = (project["life_years"] or 0) - (year - entry + 1)
            yield {
                "alternative": alternative,
                "project": name,
                "year": year,
                "state": state,
                "life_left": None if text == "0" else Formula(left, years_left),
                "charge": charge if text == "0" else Formula(text, charge),
            }

    def _discounting_sheet(self) -> LiveSheet:
        factor = f"(1+{_RATE})^([discounting.year:0]-[@year])"
        rows: list[Row] = [
            {"year": year, "factor": Formula(factor, value)}
            for year, value in zip(
                self.years, self.content["horizon"]["discount_factors"], strict=True
            )
        ]
        columns = {"year": YEAR, "factor": Column(Text("Discount factor"), Kind.INDEX)}
        title = Text("What a sum in each year is worth in the first")
        return LiveSheet("discounting", Text("Discounting"), title, columns, rows)


def years_of(content: Content) -> range:
    """Empty for a ranking of one year."""
    horizon = content["horizon"]
    return range(horizon["first_year"], horizon["last_year"] + 1) if horizon else range(0)


def present_value(by_year: str) -> str:
    return f"SUMPRODUCT({by_year},[discounting.factor])"


def _project(project: Content) -> Row:
    annuity = f'IF(COUNT([@capex],[@life_years])=2,PMT({_RATE},[@life_years],-[@capex]),"")'
    yearly = (
        "IF(ISNUMBER([@given_annual_cost]),[@given_annual_cost],"
        "IF(ISNUMBER([@annuity]),[@annuity]+[@capex]*[@om_pct]/100,NA()))"
    )
    inputs = {
        key: Input(project[key], f"{key}_{project['project']}", *_LIMITS.get(key, (0, None)))
        for key in PROJECT_INPUTS
    }
    return {
        **project,
        **inputs,
        **{f"{key}_as_run": project[key] for key in PROJECT_INPUTS},
        "annuity": Formula(annuity, project["annuity"]),
        "annual_cost": Formula(yearly, project["annual_cost"]),
    }
