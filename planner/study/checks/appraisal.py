"""Years, entered benefits, and the prices that an appraisal needs."""

import itertools

from planner.language import Text
from planner.study.headers import did_you_mean
from planner.study.labels import listed, natural_order
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.sheets import BASE
from planner.study.topics.appraisal.sheets import ANY, KIND_ALIASES, KINDS
from planner.study.years import first_year


def check(draft: Draft) -> None:
    _check_years(draft)
    dated = all(draft[name].sound("year") for name in ("years", "benefits"))
    if dated and draft.settings.sound("base_year", "horizon_years"):
        _check_calendar(draft)
    if draft["benefits"].sound("alternative", "kind", "series", "year"):
        _check_benefits(draft)
    _check_unserved_pricing(draft)
    _check_firm_energy(draft)
    _check_residual_values(draft)
    _check_emissions(draft)


def _check_years(draft: Draft) -> None:
    years, log = draft["years"], draft.log
    _check_order([row for row in years if row.sound("year")], log)
    if any(row.filled("load_scale") for row in years):
        for row in (row for row in years if not row.filled("load_scale")):
            log.error(
                row.place("load_scale"),
                Text("{column} is blank.", column="load_scale"),
                Text("Fill it in, or delete the row: years between study years are interpolated."),
            )
    if not years.sound("year"):
        return
    known = sorted(years.distinct("year"))
    naming = [(row, "year") for row in itertools.chain(draft["growth"], draft["unit_conditions"])]
    for row, column in [*naming, *([(draft.settings, "study_year")] if known else [])]:
        if column in row.values and row[column] not in known:
            log.error(
                row.place(column),
                Text("{year} is not a study year.", year=row[column]),
                Text("Add it to the sheet years, or correct it."),
            )
    if draft["growth"].sound("scenario", "bus", "year"):
        _check_growth_has_no_gaps(draft, known)
    growing = [bus for bus in draft["buses"] if bus["growth_pct"]]
    if growing and len(known) < 2:
        log.error(
            growing[0].place("growth_pct"),
            Text("Load can only grow from one study year to another."),
            Text("List two or more years in the sheet years."),
        )


def _check_order(rows: list[Record], log: Log) -> None:
    for before, row in itertools.pairwise(rows):
        if row["year"] < before["year"]:
            log.warning(
                row.place("year"),
                Text(
                    "The years are out of order: {year} comes after {before}.",
                    year=row["year"],
                    before=before["year"],
                ),
                Text("They are taken in order of year. Check that neither is mistyped."),
            )


def _check_growth_has_no_gaps(draft: Draft, known: list[int]) -> None:
    groups: dict[tuple[str, str], list[Record]] = {}
    for row in draft["growth"]:
        groups.setdefault((row["scenario"], row["bus"]), []).append(row)
    for rows in groups.values():
        typed = {row["year"] for row in rows}
        if missing := [year for year in known if year > min(typed) and year not in typed]:
            draft.log.error(
                rows[-1].place("year"),
                Text("This growth has a gap: no row for {years}.", years=listed(map(str, missing))),
                Text("Once it starts, it needs a row for every study year."),
            )


def _check_calendar(draft: Draft) -> None:
    settings, log, known = draft.settings, draft.log, sorted(draft["years"].distinct("year"))
    entries = draft["projects"].distinct("in_service_year")
    first = first_year(settings["base_year"], known, draft["benefits"].distinct("year"), entries)
    last = first + settings["horizon_years"] - 1
    for row in itertools.chain(draft["projects"], draft["generators"]):
        _check_entry_precedes_retirement(row, log)
    for project in draft["projects"]:
        entry, end = project["in_service_year"] or first, project["retirement_year"] or last + 1
        if entry > last or end <= first:
            log.error(
                project.place("in_service_year" if entry > last else "retirement_year"),
                Text(
                    "The project is not in service within the horizon, {first} to {last}.",
                    first=first,
                    last=last,
                ),
                Text("Correct the year, or the settings base_year and horizon_years."),
            )
        elif entry < first:
            problem = Text(
                "The project is in service before base_year: only its costs and benefits from "
                "{first} count.",
                first=first,
            )
            log.warning(project.place("in_service_year"), problem)
    for name in ("years", "benefits"):
        typed = draft[name].distinct("year")
        if typed and (min(typed) > last or (max(typed) < first and name == "benefits")):
            log.error(
                draft[name].records[0].place("year"),
                Text("No year here is in the horizon, {first} to {last}.", first=first, last=last),
                Text("Correct the year, or the settings base_year and horizon_years."),
            )
    if known and first < known[0] <= last:
        problem = Text(
            "The horizon starts in {first}. Until the first study year, {year}, every year is "
            "taken to be like it.",
            first=first,
            year=known[0],
        )
        log.warning(settings.place("base_year"), problem)
    _check_units_change_in_study_years(draft, known or [first])


def _check_entry_precedes_retirement(row: Record, log: Log) -> None:
    entry, end = row["in_service_year"], row["retirement_year"]
    if entry is not None and end is not None and end <= entry:
        log.error(
            row.place("retirement_year"),
            Text("It retires in {end}, but enters service in {entry}.", end=end, entry=entry),
            Text("retirement_year is the first year out of service: make it the later one."),
        )


def _check_units_change_in_study_years(draft: Draft, known: list[int]) -> None:
    for unit, column in itertools.product(
        draft["generators"], ("in_service_year", "retirement_year")
    ):
        if unit[column] is not None and unit[column] > known[-1]:
            draft.log.warning(
                unit.place(column),
                Text(
                    "No study year is as late as {year}, so this never happens.", year=unit[column]
                ),
                Text("Add it to the sheet years, or correct it."),
            )
        elif unit[column] is not None and unit[column] > known[0] and unit[column] not in known:
            problem = Text(
                "{year} is not a study year, so the change is spread between those around it.",
                year=unit[column],
            )
            draft.log.note(unit.place(column), problem)


def _check_benefits(draft: Draft) -> None:
    groups: dict[tuple[str, str], list[Record]] = {}
    for row in draft["benefits"]:
        groups.setdefault((row["alternative"], row["kind"]), []).append(row)
    sheet, column = ("alternatives", "alternative")
    if draft["alternatives"].empty:
        sheet, column = ("projects", "project")
    known = {name for name in draft[sheet].distinct(column) if name.lower() != BASE}
    spelled: dict[tuple[str, str], str] = {}
    for (name, kind), rows in groups.items():
        if name not in known and draft[sheet].sound(column):
            draft.log.error(
                rows[0].place("alternative"),
                Text('"{name}" is not an alternative that builds something.', name=name),
                did_you_mean(name, known, Text("Add its projects and their costs.")),
            )
        meant = KIND_ALIASES.get(kind, kind)
        if (other := spelled.setdefault((name, meant), kind)) != kind:
            draft.log.error(
                rows[0].place("kind"),
                Text('"{kind}" and "{other}" are the same benefit.', kind=kind, other=other),
                Text("Use one name for it."),
            )
        if draft["buses"].records:
            _tell_how_it_counts(rows[0], meant, draft.log)
        _check_series(draft, rows)


def _tell_how_it_counts(row: Record, kind: str, log: Log) -> None:
    if kind in KINDS:
        problem = Text(
            'In an appraisal, the {kind} benefit entered for "{name}" takes the place of the '
            "simulated one.",
            kind=kind,
            name=row["alternative"],
        )
        log.warning(row.place("kind"), problem)
    else:
        log.note(
            row.place("kind"),
            Text('In an appraisal, "{kind}" is added to the simulated benefits.', kind=kind),
            Text("To replace one of them, name it: {choices}.", choices=", ".join(KINDS)),
        )


def _check_series(draft: Draft, rows: list[Record]) -> None:
    """The rows of one benefit of one alternative."""
    named = {row["series"] for row in rows}
    expected = draft["series"].distinct("series") or draft["benefits"].distinct("series")
    if named != {ANY} and named != expected and draft["series"].sound("series"):
        odd = sorted(named ^ expected, key=natural_order)
        draft.log.error(
            rows[0].place("series"),
            Text(
                "The series of this benefit are not those of the study. They differ in: {names}.",
                names=listed(name or '""' for name in odd),
            ),
            Text("Give it rows for every series, or leave the series blank in all its rows."),
        )
    for series in sorted(named):
        own = [row for row in rows if row["series"] == series]
        _check_order(own, draft.log)
        for before, row in itertools.pairwise(sorted(own, key=lambda row: row["year"])):
            if row["year"] > before["year"] + 1 and series == min(named):
                problem = Text(
                    "There is a gap between {before} and {year}: those years are interpolated.",
                    before=before["year"],
                    year=row["year"],
                )
                draft.log.warning(row.place("year"), problem)


def _check_unserved_pricing(draft: Draft) -> None:
    settings, steps, log = draft.settings, draft["rationing"], draft.log
    place = settings.place("unserved_pricing")
    if settings["unserved_pricing"] == "stepped" and steps.empty:
        problem = Text("unserved_pricing = stepped, but the sheet rationing has no steps.")
        log.error(place, problem, Text("Fill in that sheet."))
    unpriced = not all(bus.filled("voll_per_mwh") for bus in draft.load_buses)
    if settings["unserved_pricing"] == "flat" and unpriced and not settings.filled("voll_per_mwh"):
        problem = Text("unserved_pricing = flat, but not every load has a voll_per_mwh.")
        log.error(place, problem, Text("Fill in the setting voll_per_mwh."))
    if not steps.records or not steps.sound("up_to_pct", "cost_per_mwh"):
        return
    rising = sorted(steps, key=lambda step: step["up_to_pct"])
    if rising[-1]["up_to_pct"] != 100:
        log.error(
            rising[-1].place("up_to_pct"),
            Text("Rationing past the last step has no price."),
            Text("Make the last step reach 100 %."),
        )
    for lower, step in itertools.pairwise(rising):
        if step["cost_per_mwh"] < lower["cost_per_mwh"]:
            log.error(
                step.place("cost_per_mwh"),
                Text("Deeper rationing costs less per MWh than the step before it."),
                Text("Type the full price of each step."),
            )


def _check_firm_energy(draft: Draft) -> None:
    settings = draft.settings
    firm = [project for project in draft["projects"] if project["firm_energy_mwh"]]
    priced = settings.filled("scarcity_price_per_mwh") and not draft["rationing"].empty
    if firm and not (priced and settings.filled("drought_probability_pct")):
        draft.log.error(
            firm[0].place("firm_energy_mwh"),
            Text("Firm energy cannot be valued."),
            Text(
                "Fill in the sheet rationing, and the settings scarcity_price_per_mwh and "
                "drought_probability_pct."
            ),
        )


def _check_residual_values(draft: Draft) -> None:
    for project in draft["projects"] if draft.settings["residual_value"] else ():
        if project.filled("annual_cost") and not all(map(project.filled, ("capex", "life_years"))):
            draft.log.warning(
                project.place("annual_cost"),
                Text("Without capex and life_years, this project has no residual value."),
            )


def _check_emissions(draft: Draft) -> None:
    units = draft["generators"]
    emits = any(unit["emissions_t_per_mwh"] for unit in units)
    if draft.settings["emission_price_per_t"] and units.sound("emissions_t_per_mwh") and not emits:
        draft.log.warning(
            draft.settings.place("emission_price_per_t"),
            Text("Emissions have a price, but no unit emits."),
            Text("Fill in the column emissions_t_per_mwh of generators."),
        )
