"""What may be built: plans, their costs, and the rules that they must keep."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from planner.expansion.timing import Period, entry_years, is_dated, levelised_cost
from planner.study.sheets import Branch
from planner.study.study import Study
from planner.study.topics.outages import BRANCH

_ROUNDING = 1e-12  # as a share of the budget


class Build(NamedTuple):
    project: str
    year: int


Plan = tuple[Build, ...]  # in the order of the study's projects
NOTHING: Plan = ()


def projects_in(plan: Plan) -> tuple[str, ...]:
    return tuple(build.project for build in plan)


class Candidates:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.projects = {row.project: row for row in study.projects}
        self.years = {row.project: entry_years(study, row) for row in study.projects}
        self.cost = {
            Build(name, year): levelised_cost(study, self.projects[name], year)
            for name, years in self.years.items()
            for year in years
        }
        self.requirements = [(p.project, other) for p in study.projects for other in p.requires]
        self.exclusions = _exclusions(study)
        self.branches: dict[str | None, list[int]] = defaultdict(list)  # by project
        for position, branch in enumerate(study.branches):
            self.branches[branch.project].append(position)
        self.families = self._identical_projects()
        self.has_capex = all(row.capex is not None for row in study.projects)
        self._position = {name: position for position, name in enumerate(self.projects)}

    def investment(self, plan: Plan) -> float:
        return math.fsum(self.cost[build] for build in plan)

    def capex(self, plan: Plan) -> float | None:
        sums = [self.projects[build.project].capex for build in plan]
        return None if None in sums else math.fsum(filter(None, sums))

    def outlay(self, plan: Plan) -> float:
        """What a budget limits: capex, unless some project gives only its yearly cost."""
        return (self.capex(plan) or 0.0) if self.has_capex else self.investment(plan)

    def serves(self, build: Build, period: Period) -> bool:
        end = self.projects[build.project].retirement_year if is_dated(self.study) else None
        return build.year <= period.first_year and (end is None or period.first_year < end)

    def standing(self, plan: Plan, period: Period) -> tuple[str, ...]:
        return tuple(build.project for build in plan if self.serves(build, period))

    def allows(self, plan: Plan) -> bool:
        year, budget = dict(plan), self.study.settings.budget
        return (
            all(build in self.cost for build in plan)
            and all(year.get(b, math.inf) <= year[a] for a, b in self.requirements if a in year)
            and not any(a in year and b in year for a, b in self.exclusions)
            and (budget is None or self.outlay(plan) <= budget * (1 + _ROUNDING))
        )

    def plan_of(self, builds: Iterable[tuple[str, int]]) -> Plan:
        """Of identical projects, the first are the ones built, and the soonest."""
        year = dict(builds)
        for family in self.families:
            years = sorted(year.pop(name) for name in family if name in year)
            year |= zip(family, years, strict=False)
        return tuple(
            Build(name, year[name]) for name in sorted(year, key=self._position.__getitem__)
        )

    def every_plan(self, most: int) -> list[Plan] | None:
        """None if there are more than `most` combinations."""
        alone = [[name] for name in self.projects if not any(name in f for f in self.families)]
        groups = [(group, [None, *self.years[group[0]]]) for group in (*alone, *self.families)]
        if math.prod(math.comb(len(g) + len(years) - 1, len(g)) for g, years in groups) > most:
            return None
        names = [name for group, _ in groups for name in group]
        choices = (itertools.combinations_with_replacement(years, len(g)) for g, years in groups)
        plans = (
            self.plan_of(
                (name, year)
                for name, year in zip(names, itertools.chain(*choice), strict=True)
                if year is not None
            )
            for choice in itertools.product(*choices)
        )
        return [plan for plan in plans if self.allows(plan)]

    def steps(self, plan: Plan) -> list[Plan]:
        """With one project dropped, added, or moved to another year."""
        moved = (self.plan_of([*plan, build]) for build in self.cost if build.project in dict(plan))
        return self._allowed([*self._dropping(plan), *moved, *self._adding(plan)], plan)

    def swaps(self, plan: Plan) -> list[Plan]:
        return self._allowed((p for less in self._dropping(plan) for p in self._adding(less)), plan)

    def _allowed(self, plans: Iterable[Plan], besides: Plan) -> list[Plan]:
        return [plan for plan in dict.fromkeys(plans) if plan != besides and self.allows(plan)]

    def _dropping(self, plan: Plan) -> Iterator[Plan]:
        """A project goes with those that need it."""
        for build in plan:
            gone = _reached(build.project, [(b, a) for a, b in self.requirements])
            yield self.plan_of(kept for kept in plan if kept.project not in gone)

    def _adding(self, plan: Plan) -> Iterator[Plan]:
        """A project comes with those that it needs."""
        built = dict(plan)
        for name, year in (build for build in self.cost if build.project not in built):
            new = [other for other in _reached(name, self.requirements) if other not in built]
            in_time = ((n, max((y for y in self.years[n] if y <= year), default=year)) for n in new)
            yield self.plan_of([*plan, *in_time])

    def _identical_projects(self) -> list[list[str]]:
        """Like branches at the same cost, out for the same causes, and named by nothing else."""
        study = self.study
        named = {name for pair in (*self.requirements, *self.exclusions) for name in pair}
        for rows in (study.generators, study.shunts, study.interfaces):
            named |= {name for row in rows for name in (row.project or "", *row.retired_by)}
        named |= {name for unit in study.generators for name in unit.must_run_unless}
        singled_out = {row.replaces for row in study.branches}
        singled_out |= {n for row in study.interfaces for n in row.branches + row.reversed_branches}
        for branch in study.branches:
            named |= set(branch.retired_by)
            if branch.retired_by or branch.replaces or branch.branch in singled_out:
                named.add(branch.project or "")
        alike = defaultdict(list)
        for name, project in self.projects.items():
            if name not in named:
                branches = tuple(_nameless(study.branches[n], study) for n in self.branches[name])
                alike[replace(project, project=""), branches].append(name)
        return [family for family in alike.values() if len(family) > 1]


def _nameless(branch: Branch, study: Study) -> tuple[Branch, tuple[bool, ...]]:
    """And whether each common cause and each job takes it out."""
    causes = [*(g.members for g in study.outage_groups), *(j.members for j in study.maintenance)]
    taken = tuple(BRANCH + branch.branch in members for members in causes)
    return replace(branch, branch="", project=None), taken


def _exclusions(study: Study) -> list[tuple[str, str]]:
    """Those that are typed, and any two uprates of one branch."""
    uprates: dict[str, set[str]] = defaultdict(set)
    for branch in study.branches:
        if branch.replaces and branch.project:
            uprates[branch.replaces].add(branch.project)
    typed = [(row.project, other) for row in study.projects for other in row.excludes]
    return typed + [
        p for names in uprates.values() for p in itertools.combinations(sorted(names), 2)
    ]


def _reached(start: str, arrows: list[tuple[str, str]]) -> list[str]:
    found = [start]
    for name in found:
        found += [head for tail, head in arrows if tail == name and head not in found]
    return found
