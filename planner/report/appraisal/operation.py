"""The tables of how the system runs, and of the figures that stand beside the appraisal."""

from planner.language import Text
from planner.report.appraisal.terms import ALTERNATIVE, YEAR, nested, table_of
from planner.report.assumptions import as_percent
from planner.report.document import Column, Content, Kind, Table, yes_or_no
from planner.report.phrases import Joined

_WHEN = ALTERNATIVE | YEAR
_MWH, _HOURS = Text("MWh/year"), Text("h/year")
_EXPECTED = Text("Weighted over the scenarios and series.")
_UNSERVED = {
    "bus": Column(Text("Bus")),
    "unserved_pct": Column(Text("Energy unserved"), Kind.INDEX, "%"),
}
_PAYMENTS = Text("Demand's payments")


def totals(rows: list[Content], *, brief: bool) -> Table:
    columns = {
        "eens_mwh": Column(Text("Unserved energy"), Kind.INDEX, _MWH),
        "eic": Column(Text("Interruptions"), Kind.YEARLY),
        "restriction": Column(Text("Restrictions"), Kind.YEARLY),
        "security_generation_mwh": Column(Text("Security generation"), Kind.INDEX, _MWH),
        "security_shortfall_mwh": Column(Text("Security shortfall"), Kind.INDEX, _MWH),
    }
    more = {
        "security_shortfall": Column(Text("Security shortfall"), Kind.YEARLY),
        "intact_unserved_mwh": Column(Text("Intact network short"), Kind.INDEX, _MWH),
        "operating": Column(Text("Operation"), Kind.YEARLY),
        "losses": Column(Text("Losses"), Kind.YEARLY),
        "emissions": Column(Text("Emissions"), Kind.YEARLY),
        "uneconomic_h": Column(Text("Uneconomic dispatch"), Kind.INDEX, _HOURS),
        "demand_mwh": Column(Text("Load"), Kind.INDEX, _MWH),
        "demand_payments": Column(_PAYMENTS, Kind.YEARLY),
    }
    columns = _WHEN | columns | ({} if brief else more)
    return table_of(Text("The system in each study year"), columns, rows, _EXPECTED)


def security_generation(rows: list[Content]) -> Table:
    columns = _WHEN | {
        "unit": Column(Text("Generating unit")),
        "energy_mwh": Column(Text("Energy"), Kind.INDEX, _MWH),
        "cost_above_market": Column(Text("Cost above the market price"), Kind.YEARLY),
    }
    note = Text("The output of units while they are dearer than the market price.")
    return table_of(Text("Security generation"), columns, nested(rows, "security_generation"), note)


def congestion(rows: list[Content]) -> Table:
    columns = _WHEN | {
        "element": Column(Text("Branch or interface")),
        "hours": Column(Text("At its limit"), Kind.INDEX, _HOURS),
    }
    note = Text(
        "Hours at a limit, before or after a guarded outage, while restrictions cost money."
    )
    return table_of(Text("Congestion"), columns, nested(rows, "congested"), note)


def buses(rows: list[Content]) -> Table:
    columns = {
        "within": Column(Text("Within the limit")),
        "price_per_mwh": Column(Text("Mean nodal price per MWh"), Kind.RATIO),
        "demand_payments": Column(_PAYMENTS, Kind.YEARLY),
    }
    each = ({**bus, "within": yes_or_no(bus["within_limit"])} for bus in nested(rows, "buses"))
    title = Text("Unserved energy, prices and payments by bus")
    return table_of(title, _WHEN | _UNSERVED | columns, each, _EXPECTED)


def bus_criterion(content: Content, rows: list[Content]) -> Table | Text:
    limit = as_percent(content["run"]["settings"]["bus_unserved_limit_pct"])
    if over := [bus for bus in nested(rows, "buses") if not bus["within_limit"]]:
        title = Text("Buses that expect to lose more than {limit} of their energy", limit=limit)
        return table_of(title, _WHEN | _UNSERVED, over, _EXPECTED)
    return Text(
        "In these cases, no bus expects to lose more than {limit} of its energy.", limit=limit
    )


def transfers(content: Content) -> Table:
    nothing = {"alternative": "base", "pv_market_power_transfer": None, **content["nothing_built"]}
    columns = ALTERNATIVE | {
        "total_present_cost": Column(Text("Total present cost"), Kind.MONEY),
        "pv_demand_payments": Column(_PAYMENTS, Kind.MONEY),
        "pv_market_power_transfer": Column(Text("Mark-up avoided"), Kind.MONEY),
    }
    note = Text(
        "Present values. Payments at nodal prices, and the mark-up on security generation, pass "
        "from one party to another: neither is counted as a benefit."
    )
    return table_of(Text("Transfers"), columns, [nothing, *content["alternatives"]], note)


def market_power(content: Content) -> Table:
    columns = {
        "area": Column(Text("Area name")),
        **YEAR,
        "hhi": Column(Text("Concentration (HHI)"), Kind.INDEX),
        "elasticity": Column(Text("Elasticity of supply"), Kind.INDEX),
        "lerner_index": Column(Text("Lerner index"), Kind.INDEX),
        "price_factor": Column(Text("Price factor"), Kind.INDEX),
    }
    rows = content["market_power"]
    reasons = dict.fromkeys(row["reason"] for row in rows if row["reason"])
    missing = Joined([Text("Where there is no factor:"), *reasons]) if reasons else None
    note = Joined([Text("With nothing built. Each unit counts as a competitor."), missing])
    return table_of(Text("Market power"), columns, rows, note)


def screening(content: Content) -> Table:
    currency = content["study"]["currency"]
    columns = _WHEN | {
        "secured_w_per_capex": Column(Text("Load made N-1 secure"), Kind.RATIO, f"W/{currency}"),
        "hours_per_million": Column(
            Text("Uneconomic hours avoided"),
            Kind.RATIO,
            Text("h/million {currency}", currency=currency),
        ),
        "kwh_per_capex": Column(Text("Uneconomic energy avoided"), Kind.RATIO, f"kWh/{currency}"),
    }
    rows = ({**row, **row["screening"]} for row in content["alternatives"] if row["screening"])
    note = Text("Per unit of capex. In US dollars, Peru's plan asks for 3, 100 and 15.")
    return table_of(Text("Screening ratios"), columns, rows, note)
