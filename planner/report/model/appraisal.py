"""The live sheets of an appraisal."""

from collections.abc import Iterator

from planner.language import Text
from planner.report.appraisal.terms import BENEFITS, COSTS, NET, item_columns, nested
from planner.report.digits import value_of
from planner.report.document import Column, Content, Kind
from planner.report.model import inputs
from planner.report.model.cells import (
    Cell,
    Formula,
    LiveSheet,
    Row,
    block,
    least_where,
    quoted,
    yes_or_no_if,
)
from planner.report.model.investment import ALTERNATIVE, YEAR, Investments, present_value
from planner.report.model.regret import IN_SCENARIO, RANK, SCENARIO, Regrets, placed
from planner.report.phrases import Joined
from planner.study.labels import natural_order
from planner.study.sheets import BASE

_PRESENT = Text("Present values, against building nothing.")
_MEETS = Column(Text("Meets the threshold"))
_TOTAL = Text("Total")


def sheets(content: Content) -> list[LiveSheet]:
    model = _Model(content)
    ranking = model.ranking()
    return [
        inputs.inputs_sheet(content),
        model.verdicts(),
        model.regrets.standings_sheet(ranking),
        ranking,
        model.benefits(),
        model.by_year(),
        model.by_scenario(),
        model.by_year_and_scenario(),
        model.scenarios(),
        *model.investments.sheets(),
        inputs.checks_sheet(content, model.regrets.lowest),
    ]


class _Model:
    def __init__(self, content: Content) -> None:
        self.content, self.rows = content, content["alternatives"]
        self.position = {row["alternative"]: n for n, row in enumerate(self.rows)}
        self.investments = Investments(content, self.rows)
        self.years, futures = self.investments.years, self.rows[0]["by_scenario"]
        self.count = len(futures)
        # `cells` has the study's order, which decides who is named if two are as cheap.
        self.in_cells = [BASE, *sorted(self.position, key=natural_order)]
        lowest = [
            -max(0.0, *(row["by_scenario"][s]["npv"]["value"] for row in self.rows))
            for s in range(self.count)
        ]
        self.regrets = Regrets(content, futures, Kind.MONEY, "-[{}npv]", lowest)
        self.items = item_columns(nested(nested(self.rows, "by_scenario"), "by_year"), Kind.YEARLY)

    def verdicts(self) -> LiveSheet:
        chance = "probability_bcr_above_1"
        columns = {"alternative": ALTERNATIVE, **BENEFITS, **COSTS, **NET}
        columns |= {chance: Column(Text("Probability of a ratio above 1"), Kind.CHANCE)}
        meets = "[@pv_benefits]>=bcr_threshold*[@pv_costs]*(1-1E-12)"
        rows: list[Row] = [
            {
                "alternative": row["alternative"],
                "pv_benefits": Formula(self._present("benefits", n), row["pv_benefits"]),
                "pv_costs": Formula(self._present("costs", n), row["pv_costs"]),
                **_worth(row, "[@pv_costs]"),
                chance: row[chance],
                "meets": yes_or_no_if(meets, row["meets_threshold"], self.content),
            }
            for n, row in enumerate(self.rows)
        ]
        name, title = Text("Appraisal"), Text("Benefits and costs of each alternative")
        columns["meets"] = _MEETS
        return LiveSheet("appraisal", name, title, columns, rows, _PRESENT, as_run=[chance])

    def _present(self, column: str, n: int) -> str:
        return present_value(block(f"years.{column}", n, len(self.years)))

    def ranking(self) -> LiveSheet:
        columns = {
            "rank": RANK,
            "alternative": ALTERNATIVE,
            "meets": _MEETS,
            **self.regrets.score_columns,
            "worst_scenario": Column(Text("Worst scenario")),
            "cheapest_there": Column(Text("Cheapest there")),
            **COSTS,
            **self.regrets.working_columns,
        }
        note = Joined(
            [
                Text("Those that meet the threshold come first, by least regret."),
                Text("The rows keep the order of the run; the sheet Standings sorts them."),
            ]
        )
        rows = [self._ranked(place, row) for place, row in enumerate(self.content["regrets"], 1)]
        title = Text("Regret in present cost, and the scenario that decides it")
        return LiveSheet("ranking", Text("Regret"), title, columns, rows, note, frozen_columns=2)

    def _meets(self, alternative: str) -> bool:
        return alternative == BASE or self.rows[self.position[alternative]]["meets_threshold"]

    def _rank(self, row: Content) -> int:
        def merit(other: Content, margin: float = 0.0) -> tuple[bool, float]:
            score = other[self.content["criterion"]]["value"]
            return not self._meets(other["alternative"]), score - margin

        own = merit(row, inputs.tie_margin(self.regrets.lowest))
        return 1 + sum(merit(other) < own for other in self.content["regrets"])

    def _ranked(self, place: int, row: Content) -> Row:
        name, yes = row["alternative"], quoted(Text("yes"), self.content)
        rank = (
            "1+SUMPRODUCT(([ranking.meets]=[@meets])*([ranking.score]<[@score]-tie_margin))"
            f"+IF([@meets]={yes},0,SUMPRODUCT(--([ranking.meets]={yes})))"
        )
        position = self.in_cells.index(name)
        regrets = block("cells.regret", position, self.count)
        first = least_where(f"ROW({regrets})", f"({regrets}>=[@max_regret]-tie_margin)")
        worst = f"{first}-ROW([cells.regret:{position * self.count}])+1"
        named = {
            key: Formula(f'IF([@max_regret]=0,"",INDEX([scenarios.{column}],{worst}))', row[key])
            for key, column in (("worst_scenario", "scenario"), ("cheapest_there", "cheapest"))
        }
        own: dict[str, Cell] = {"meets": Text("yes"), "pv_costs": 0.0}
        if name != BASE:
            n, meets = self.position[name], Text("yes") if self._meets(name) else Text("no")
            own["meets"] = Formula(f"[appraisal.meets:{n}]", meets)
            own["pv_costs"] = Formula(f"[appraisal.pv_costs:{n}]", self.rows[n]["pv_costs"])
        scores = self.regrets.scores(position, row)
        places = placed(self._rank(row), place, rank, "pv_costs")
        return {"alternative": name, **own, **scores, **named, **places}

    def benefits(self) -> LiveSheet:
        columns = {key: Column(column.title, Kind.MONEY) for key, column in self.items.items()}
        rows: list[Row] = [
            {
                "alternative": row["alternative"],
                **{k: Formula(self._present(k, n), row["pv_by_item"][k]) for k in self.items},
                "total": Formula(self._sum, row["pv_benefits"]),
            }
            for n, row in enumerate(self.rows)
        ]
        note = Text(
            "Intact network short is load that cannot be served with nothing out: the network is "
            "exhausted, not unreliable. No saving is in two columns."
        )
        return LiveSheet(
            "benefits",
            Text("Benefits"),
            Text("Benefits by kind"),
            {"alternative": ALTERNATIVE, **columns, "total": Column(_TOTAL, Kind.MONEY)},
            rows,
            Joined([_PRESENT, note if "intact_interruptions" in columns else None]),
        )

    @property
    def _sum(self) -> str:
        return "+".join(f"[@{item}]" for item in self.items) or "0"

    def by_year(self) -> LiveSheet:
        columns = {
            "alternative": ALTERNATIVE,
            "year": YEAR,
            **self.items,
            "benefits": Column(Text("Benefits"), Kind.YEARLY),
            "costs": Column(Text("Costs"), Kind.YEARLY),
            "discount_factor": Column(Text("Discount factor"), Kind.INDEX),
            "npv_so_far": Column(Text("Net present value so far"), Kind.MONEY),
        }
        rows = [self._year(n, t) for n in range(len(self.rows)) for t in range(len(self.years))]
        title = Text("Benefits and costs by year")
        return LiveSheet("years", Text("By year"), title, columns, rows, frozen_columns=2)

    def _year(self, n: int, t: int) -> Row:
        name, year = self.rows[n]["alternative"], self.rows[n]["by_year"][t]
        position = n * len(self.years) + t
        futures = {item: block(f"futures.{item}", position, self.count) for item in self.items}
        before = f"[years.npv_so_far:{position - 1}]+" if t else ""
        net = f"{before}([@benefits]-[@costs])*[@discount_factor]"
        return {
            "alternative": name,
            "year": year["year"],
            **{
                item: Formula(f"SUMPRODUCT({cells},[scenarios.weight])", year[item])
                for item, cells in futures.items()
            },
            "benefits": Formula(self._sum, year["benefits"]),
            "costs": self.investments.in_own_year(name, year["costs"]),
            "discount_factor": Formula(f"[discounting.factor:{t}]", year["discount_factor"]),
            "npv_so_far": Formula(net, year["npv_so_far"]),
        }

    def by_year_and_scenario(self) -> LiveSheet:
        def rows() -> Iterator[Row]:
            for row in self.rows:
                for t, factor in enumerate(self.content["horizon"]["discount_factors"]):
                    for future in row["by_scenario"]:
                        year = future["by_year"][t]
                        total = value_of(year["benefits"])
                        yield {
                            **year,
                            "alternative": row["alternative"],
                            "scenario": future["scenario"],
                            "total": Formula(self._sum, total),
                            "present": Formula(
                                f"[@total]*[discounting.factor:{t}]", total * factor
                            ),
                        }

        columns = {"alternative": ALTERNATIVE, "year": YEAR, "scenario": SCENARIO, **self.items}
        columns["total"] = Column(_TOTAL, Kind.YEARLY)
        columns["present"] = Column(Text("Present value"), Kind.MONEY)
        name, title = Text("By year and scenario"), Text("Benefits by year and scenario")
        return LiveSheet("futures", name, title, columns, list(rows()), frozen_columns=3)

    def _npv(self, alternative: str, scenario: int) -> float:
        if alternative == BASE:
            return 0.0
        return self.rows[self.position[alternative]]["by_scenario"][scenario]["npv"]["value"]

    def _regret(self, alternative: str, scenario: int) -> float:
        gap = -self._npv(alternative, scenario) - self.regrets.lowest[scenario]
        return gap if gap > inputs.tie_margin(self.regrets.lowest) else 0.0

    def by_scenario(self) -> LiveSheet:
        columns = {"alternative": ALTERNATIVE, "scenario": SCENARIO, **BENEFITS, **NET}
        return LiveSheet(
            "cells",
            Text("By scenario"),
            Text("Worth in each scenario"),
            columns | self.regrets.cell_columns,
            [self._cell(name, s) for name in self.in_cells for s in range(self.count)],
            _PRESENT,
            frozen_columns=2,
        )

    def _cell(self, name: str, scenario: int) -> Row:
        row: dict[str, Cell] = {
            "alternative": name,
            "scenario": self.regrets.scenarios[scenario]["scenario"],
            **self.regrets.of_cell(scenario, self._regret(name, scenario)),
        }
        if name == BASE:
            return row | {"pv_benefits": 0.0, "npv": 0.0}
        n, size = self.position[name], len(self.years) * self.count
        names, values = (block(f"futures.{key}", n, size) for key in ("scenario", "present"))
        found = self.rows[n]["by_scenario"][scenario]
        benefits = Formula(f"SUMPRODUCT(EXACT({names},[@scenario])*{values})", found["pv_benefits"])
        return row | {"pv_benefits": benefits} | _worth(found, f"[appraisal.pv_costs:{n}]")

    def scenarios(self) -> LiveSheet:
        columns = {
            "lowest": Column(
                Text("Lowest present cost, less that of building nothing"), Kind.MONEY
            ),
            "cheapest": Column(Text("Cheapest there")),
        }
        first = least_where("ROW([cells.regret])", f"{IN_SCENARIO}*([cells.regret]=0)")
        cheapest = f"INDEX([cells.alternative],{first}-ROW([cells.regret:0])+1)"
        names = (
            next(n for n in self.in_cells if not self._regret(n, s)) for s in range(self.count)
        )
        rows = [{"cheapest": Formula(cheapest, name)} for name in names]
        return self.regrets.scenarios_sheet(columns, rows)


def _worth(found: Content, costs: str) -> dict[str, Cell]:
    return {
        "npv": Formula(f"[@pv_benefits]-{costs}", found["npv"]),
        "bcr": Formula(f'IF({costs}>0,[@pv_benefits]/{costs},"")', found["bcr"]),
    }
