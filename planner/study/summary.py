"""What was read, in a few lines that let the user spot a missing row or a wrong unit."""

import math
from collections.abc import Iterator

from planner.language import Text
from planner.study.defaults import describe_all
from planner.study.labels import listed
from planner.study.names import with_spellings
from planner.study.sheets import LOAD_PROFILE, SHORTEST_YEAR_H, YEAR_H, Branch, Unit
from planner.study.study import Study


def summarise(study: Study) -> list[Text]:
    title = Text("Study: {name}.", name=study.settings.name)
    if not study.buses:
        return [title, *_years(study), *_plans(study)]
    lines = [
        title,
        *_capacity(study),
        *_network(study),
        _load(study),
        _prices(study),
        *_years(study),
        *_plans(study),
        *describe_all(study.defaults),
        *_defaults(study),
    ]
    return [with_spellings(line, study.spellings) for line in lines]


def _years(study: Study) -> Iterator[Text]:
    if study.years or study.series or study.benefits:
        yield Text(
            "Study years: {years:,}. Hydrological series: {series:,}. Rows of entered benefits: "
            "{benefits:,}.",
            years=len(study.years),
            series=len(study.series),
            benefits=len(study.benefits),
        )


def _capacity(study: Study) -> Iterator[Text]:
    peak_mw = math.fsum(bus.peak_mw for bus in study.buses)
    existing = [unit for unit in study.generators if not (unit.option or unit.project)]
    optional = [unit for unit in study.generators if unit.option is not None]
    yield Text(
        "Buses: {count:,}; with load: {loaded:,}; sum of their peaks: {mw:,.1f} MW.",
        count=len(study.buses),
        loaded=sum(bus.peak_mw > 0 for bus in study.buses),
        mw=peak_mw,
    )
    yield Text(
        "Existing units: {count:,}, with {mw:,.1f} MW; able to fail: {failing:,}.",
        count=len(existing),
        mw=_total_mw(existing),
        failing=sum(unit.mttf_h is not None for unit in existing),
    )
    reserve_mw = _total_mw(existing) - peak_mw
    yield Text(
        "Reserve: {mw:,.1f} MW, or {pct:,.1f} % of the peak.",
        mw=reserve_mw,
        pct=100 * reserve_mw / peak_mw,
    )
    if optional:
        yield Text(
            "Generation options: {count:,}, with {mw:,.1f} MW in all.",
            count=len({unit.option for unit in optional}),
            mw=_total_mw(optional),
        )


def _total_mw(units: list[Unit]) -> float:
    return math.fsum(unit.pmax_mw for unit in units)


def _network(study: Study) -> Iterator[Text]:
    def can_fail(branch: Branch) -> bool:
        transient = study.settings.transients and branch.transient_per_year > 0
        return transient or branch.failures_per_year > 0

    existing = [branch for branch in study.branches if branch.project is None]
    if study.branches:
        yield Text(
            "Existing branches: {count:,}; able to fail: {failing:,}. Candidates: {candidates:,}.",
            count=len(existing),
            failing=sum(map(can_fail, existing)),
            candidates=len(study.branches) - len(existing),
        )
    if study.settings.network == "none":
        yield Text("Network: none, so every unit can serve every load.")


def _load(study: Study) -> Text:
    if study.settings.load == "peak":
        return Text("Load: at its peak all year.")
    if study.settings.load == "blocks":
        return Text(
            "Load: constant levels from load_blocks: {count:,}.", count=len(study.load_blocks)
        )
    loads = [(bus.peak_mw, bus.profile or LOAD_PROFILE) for bus in study.buses if bus.peak_mw > 0]
    mean = {name: math.fsum(shape) / len(shape) for name, shape in study.profiles.items()}
    rows = len(study.profiles[loads[0][1]])
    return Text(
        "Load: hourly, from {rows:,} rows, in a year of {hours:,} hours; mean {mw:,.1f} MW.",
        rows=rows,
        hours=rows if rows >= SHORTEST_YEAR_H else YEAR_H,
        mw=math.fsum(peak_mw * mean[name] for peak_mw, name in loads),
    )


def _prices(study: Study) -> Text:
    if not study.priced:
        return Text("Interruptions have no price. Shedding: {rule}.", rule=study.settings.shedding)
    loaded = {bus.bus for bus in study.buses if bus.peak_mw > 0}
    mixed = loaded & {share.bus for share in study.sector_mix}
    return Text(
        "Buses priced by damage functions: {mixed:,}; by voll_per_mwh: {flat:,}. Shedding: {rule}.",
        mixed=len(mixed),
        flat=len(loaded - mixed),
        rule=study.settings.shedding,
    )


def _plans(study: Study) -> Iterator[Text]:
    if study.projects:
        yield Text(
            "Projects: {count:,}, in {currency}, at a discount rate of {rate:g} %.",
            count=len(study.projects),
            currency=study.settings.currency,
            rate=study.settings.discount_rate_pct,
        )
    yield Text(
        "Alternatives ({count:,}): {names}.",
        count=len(study.alternatives),
        names=listed(row.alternative for row in study.alternatives),
    )
    yield Text(
        "Scenarios ({count:,}): {names}.",
        count=len(study.scenarios),
        names=listed(row.scenario for row in study.scenarios),
    )


def _defaults(study: Study) -> Iterator[Text]:
    settings = study.settings
    generated = settings.generate_scenarios != "no" or settings.load_growth_pct
    no_mix = Text("only voll_per_mwh can price interruptions")
    consequences = {
        "branches": Text("there are no flows to limit"),
        "damage": no_mix,
        "sector_mix": no_mix,
        "profiles": Text("nothing varies hour by hour"),
        "load_blocks": Text("the year is not split into load levels"),
        "projects": Text("nothing can be built"),
        "alternatives": Text("each project is an alternative"),
        "scenarios": Text("the scenarios are generated from the settings")
        if generated
        else Text("the one scenario is base, with no option and the load as typed"),
        "settings": Text("every setting that is not overridden has its default"),
    }
    for sheet, consequence in consequences.items():
        if sheet in study.empty_sheets:
            yield Text("No rows in {sheet}: {consequence}.", sheet=sheet, consequence=consequence)
    if others := [sheet for sheet in study.empty_sheets if sheet not in consequences]:
        names = ", ".join(study.spellings.get(sheet, sheet) for sheet in others)
        yield Text("Other sheets without rows, which add nothing: {sheets}.", sheets=names)
