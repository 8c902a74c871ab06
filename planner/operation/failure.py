"""Names a state in the user's words, above all when it cannot be solved."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from planner.language import Text
from planner.network.causes import Outage
from planner.network.system import Cell
from planner.operation.highs import SolverError


def name_outage(label: Mapping[str, str]) -> Text | str:
    element = label["element"]
    if "state" in label:
        return Text("{name} ({kind})", name=element, kind=label["state"])
    names = {
        "transient": Text("{element} (transient)", element=element),
        "major": Text("{element} (major failure)", element=element),
        "maintenance": Text("{element} (maintenance)", element=element),
    }
    return names.get(label["kind"], element)


def name_outages(outages: Iterable[Outage]) -> Text:
    names = [name_outage(outage.label) for outage in outages]
    if not names:
        return Text("nothing")
    joined = names[0]
    for name in names[1:]:
        joined = Text("{first} and {second}", first=joined, second=name)
    return joined if isinstance(joined, Text) else Text("{element}", element=joined)


@contextmanager
def naming_the_state(cell: Cell, outages: Iterable[int], step: int) -> Iterator[None]:
    try:
        yield
    except SolverError as error:
        system = cell.system
        message = Text(
            "No operating point was found for alternative {alternative}, scenario {scenario}, "
            "load step {step}, with {outages} out (the solver says: {status}). A phase shifter "
            "can drive a loop flow past a rating whatever is shed: check shift_deg, rating_mw "
            "and any negative x_pu.",
            alternative=cell.alternative.alternative,
            scenario=cell.scenario.scenario,
            step=step + 1,
            outages=name_outages(system.outages.rows[n] for n in outages if cell.has_outage[n]),
            status=str(error),
        )
        raise SolverError(message.render(system.study.settings.language)) from error
