"""The settings of a study. Each field is the one declaration of a setting."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from planner.language import Locale
from planner.study.columns import Choice, Number, Numbers, Words, columns_of
from planner.study.entries import EntrySettings
from planner.study.topics import appraisal, energy, expansion, filing, grid, outages, sampling

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Settings(
    EntrySettings,
    sampling.SamplingSettings,
    grid.GridSettings,
    outages.OutageSettings,
    energy.EnergySettings,
    appraisal.AppraisalSettings,
    expansion.ExpansionSettings,
    filing.FilingSettings,
):
    name: Annotated[str, Words("Title of the study.", blank="the file's name")] = "study"
    currency: Annotated[str, Words("Currency of every sum of money. Nothing is converted.")] = "USD"
    language: Annotated[Literal["en", "es"], Choice("Language of messages and reports.")] = "en"
    base_mva: Annotated[float, Number("Base of the per-unit data.", unit="MVA", above=0)] = 100.0
    discount_rate_pct: Annotated[
        float,
        Number(
            "Turns capex into a yearly cost.", unit="%", at_least=0, at_most=100, doubtful_below=1
        ),
    ] = 10.0
    load: Annotated[
        Literal["peak", "blocks", "profile"],
        Choice(
            "The peak all year, the levels of load_blocks, or hour by hour from profiles.",
            blank="profile if profiles gives the load; else blocks if filled; else profile if "
            "a unit has one; else peak",
        ),
    ] = "peak"
    shedding: Annotated[
        Literal["cost", "minimum", "priority"],
        Choice(
            "What the operator sheds: the least damage, the least load, or the least load "
            "while sparing buses by their priority.",
            blank="cost if interruptions are priced, else minimum",
        ),
    ] = "minimum"
    max_shed_pct: Annotated[
        float,
        Number(
            "Share of a bus's load past which it is shed only as a last resort.",
            unit="%",
            at_least=0,
            at_most=100,
            doubtful_below=1.01,
        ),
    ] = 100.0
    voll_per_mwh: Annotated[
        float | None,
        Number(
            "Value of lost load at buses with no price of their own.", unit="money/MWh", above=0
        ),
    ] = None
    damage_pricing: Annotated[
        Literal["event", "state"],
        Choice(
            "Price each MW by the length of its unbroken interruption (event), or each system "
            "state by its own length (state, which needs load = peak or blocks)."
        ),
    ] = "event"
    transients: Annotated[bool, Choice("Whether momentary branch outages count.")] = True
    transient_duration_min: Annotated[
        float, Number("Mean length of a momentary outage.", unit="min", above=0)
    ] = 1.0
    outage_ratings: Annotated[
        Literal["normal", "emergency"], Choice("The ratings that hold while a branch is out.")
    ] = "normal"
    losses: Annotated[bool, Choice("Whether the cost of losses counts.")] = True
    criterion: Annotated[
        Literal["mean_regret", "max_regret", "weighted_max_regret"],
        Choice(
            "What the best alternative has least of: probability-weighted regret, worst regret, "
            "or the worst of probability times regret."
        ),
    ] = "mean_regret"
    generate_scenarios: Annotated[
        int | Literal["no", "all"],
        Number(
            "Replace the scenarios sheet by combinations of generation options: all of them, "
            "or this many different ones picked at random.",
            whole=True,
            at_least=1,
            words=(("no", "no"), ("all", "all")),
        ),
    ] = "no"
    options_per_scenario: Annotated[
        int | None,
        Number("How many options each generated scenario takes.", whole=True, at_least=1),
    ] = None
    load_growth_pct: Annotated[
        tuple[float, ...],
        Numbers(
            "Equally likely load growths, such as 0;2;5;10. Every scenario is run with each.",
            unit="%",
            above=-100,
            at_most=900,
            doubtful_below=0.5,
        ),
    ] = ()
    scenario_seed: Annotated[
        int, Number("Fixes the random picks of generate_scenarios.", whole=True, at_least=0)
    ] = 1
    precision_pct: Annotated[
        float,
        Number(
            "Stop when the standard errors are this share of their values.",
            unit="%",
            above=0,
            at_most=100,
        ),
    ] = 2.0
    max_years: Annotated[
        int, Number("Stop here even if short of the precision.", whole=True, at_least=2)
    ] = 200_000
    simulated_years: Annotated[
        int | None,
        Number(
            "Simulate exactly this many years.",
            whole=True,
            at_least=2,
            blank="until precise enough",
        ),
    ] = None
    seed: Annotated[int, Number("Fixes the random outages.", whole=True, at_least=0)] = 1
    workers: Annotated[
        int | None,
        Number(
            "Cores to use. Results do not depend on it.",
            whole=True,
            at_least=1,
            at_most=1024,
            blank="all cores",
        ),
    ] = None
    format_version: Annotated[
        int, Number("Version of the workbook's layout. Leave it as it is.", whole=True, at_least=1)
    ] = FORMAT_VERSION

    def __post_init__(self) -> None:
        object.__setattr__(self, "language", Locale(self.language, self.number_format))

    def to_dict(self) -> dict[str, Any]:
        """The settings in effect, ready for JSON, as a user would type them. Blank is None."""
        return {name: column.as_typed(getattr(self, name)) for name, column in SETTINGS.items()}


SETTINGS = columns_of(Settings)
COSMETIC = ("name", "language", "workers", *columns_of(filing.FilingSettings))  # change no figure
