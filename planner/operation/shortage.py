"""The commonest curtailment, which needs no program: generation alone is short.

With every unit at its highest, no less can be shed; and no share is more even than one fraction
of each load. If the network can carry that, it is the answer.
"""

from planner.compiled import routine
from planner.operation.limits import violated_limit
from planner.operation.work import Work


@routine
def share_shortage(work: Work) -> bool:
    """Fill `shed_mw` for the step that is posed. False if this is not its answer."""
    plant, program, load_mw = work.plant, work.program, work.now.load_mw
    if not (work.aims.even and work.now.accurate[0]) or work.grid.islands[0] + len(plant.links) > 1:
        return False
    offered_mw = demand_mw = 0.0
    for supply in range(plant.supplies):
        program.value[supply] = program.upper[supply]
        offered_mw += program.upper[supply]
    for own_mw in load_mw:
        demand_mw += own_mw
    if offered_mw >= demand_mw:
        return False
    fraction = 1.0 - offered_mw / demand_mw
    for load in range(len(load_mw)):
        work.shed_mw[load] = program.value[plant.supplies + load] = fraction * load_mw[load]
    return violated_limit(program, work.grid) < 0
