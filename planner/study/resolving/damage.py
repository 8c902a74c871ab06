"""Published damage functions, for the sectors that the study does not define."""

from planner.language import Text
from planner.study.defaults import CREDITS, DAMAGE_CURRENCIES, DefaultUse, published
from planner.study.names import meant
from planner.study.records import Draft, Record


def add_defaults(draft: Draft) -> None:
    settings, damage = draft.settings, draft["damage"]
    source, place = settings["default_damage"], settings.place("default_damage")
    if source == "no":
        damage.complete &= settings.sound("default_damage")
        return
    points = published(source)
    offered = list(dict.fromkeys(point["sector"] for point in points))
    wanted = sorted(draft["sector_mix"].distinct("sector") - damage.distinct("sector"))
    found = {sector: name for sector in wanted if (name := meant(sector, offered))}
    if len(found) < len(wanted) or not found:
        draft.log.warning(
            place,
            Text(
                "default_damage prices only these sectors: {sectors}.", sectors=", ".join(offered)
            ),
            Text("Name them in the sheet sector_mix."),
        )
    if not found:
        return
    factor = _factor(draft, source)
    for sector, name in found.items():
        for point in (point for point in points if point["sector"] == name):
            values = {
                "sector": sector,
                "duration_min": float(point["duration_min"]),
                "cost_per_kw": float(point["cost_per_kw"]) * factor,
            }
            damage.records.append(Record(damage.sheet.columns, place, values=values))
    draft.defaults.append(DefaultUse(source, "damage", tuple(found), factor=factor))


def _factor(draft: Draft, source: str) -> float:
    """Old money is a warning, and another currency an error."""
    settings = draft.settings
    if not settings.filled("default_damage_factor"):
        same_currency = settings["currency"].upper() == DAMAGE_CURRENCIES[source]
        report = draft.log.warning if same_currency else draft.log.error
        report(
            settings.place("default_damage"),
            Text(
                "The default damage functions are those of {credit}, and the study is in "
                "{currency}.",
                credit=CREDITS[source],
                currency=settings["currency"],
            ),
            Text("Set default_damage_factor to the exchange rate times the inflation since then."),
        )
    return settings["default_damage_factor"] or 1.0
