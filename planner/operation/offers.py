"""The supplies of a dispatch: what each offers, at what cost, and whether it must run."""

from dataclasses import dataclass, replace

import numpy as np

from planner.compiled import Flags, Floats, Indices, Ints, indices
from planner.network.system import Cell
from planner.operation.plant import Plant, describe_plant


@dataclass(frozen=True)
class Offers:
    """A part is a unit, the least output of one that must run, or a probe of a bus's price."""

    plant: Plant  # its units are the parts
    part_unit: Indices  # of the parts that are not probes, which come first
    cost_per_mwh: Floats  # by set of costs and supply
    emissions_t_per_mwh: Floats  # by supply; zero unless they are priced
    must_run: Flags

    def parts_mw(self, steps: Ints) -> Floats:
        """What each part offers, by step."""
        plant, parts = self.plant, len(self.part_unit)
        return plant.shapes[:, steps].T[:, plant.unit_shape[:parts]] * plant.unit_mw[:parts]

    def supplies_mw(self, steps: Ints) -> Floats:
        plant = self.plant
        offered_mw = np.zeros((plant.supplies, len(steps)))
        for part in np.flatnonzero(plant.unit_mw):
            shape = plant.shapes[plant.unit_shape[part], steps]
            offered_mw[plant.unit_supply[part]] += plant.unit_mw[part] * shape
        return offered_mw.T


def describe_offers(cell: Cell, *, probes: bool) -> Offers:
    """With `probes`, every bus has a column, from which its price can be read."""
    system, load = cell.system, cell.system.load
    units, built = system.study.generators, set(cell.alternative.projects)
    bound = [unit.must_run and built.isdisjoint(unit.must_run_unless) for unit in units]
    floors = np.flatnonzero(cell.has_unit & np.array(bound, dtype=bool))
    part_unit = np.concatenate([np.arange(len(units)), floors])
    fed = np.union1d(system.load_buses, system.unit_bus[cell.has_unit])
    bare = np.setdiff1d(np.arange(len(system.peak_mw)), fed) if probes else np.zeros(0, int)

    def by_part(by_unit: np.ndarray, of_probes: int | np.ndarray = 0) -> np.ndarray:
        return np.concatenate([by_unit[part_unit], np.broadcast_to(of_probes, len(bare))])

    # A must-run unit is split in two, each with a shape in MW: its least output, and the rest.
    unit_mw, unit_shape = by_part(system.unit_mw), by_part(load.unit_shape)
    whole_mw = load.shapes[unit_shape[floors]] * unit_mw[floors, None]
    least_mw = np.minimum(whole_mw, np.array([units[n].pmin_mw for n in floors])[:, None])
    halves = np.concatenate([floors, np.arange(len(units), len(part_unit))])
    unit_mw[halves], unit_shape[halves] = 1.0, len(load.shapes) + np.arange(len(halves))
    shapes = np.concatenate([load.shapes, whole_mw - least_mw, least_mw])
    in_parts = replace(
        system,
        unit_bus=indices(by_part(system.unit_bus, bare)),
        unit_mw=unit_mw,
        load=replace(load, shapes=shapes, unit_shape=indices(unit_shape)),
    )
    priced = system.study.settings.emission_price_per_t > 0
    traits = np.column_stack(
        [
            np.isin(np.arange(len(unit_mw)), halves[len(floors) :]),
            by_part(np.array([unit.emissions_t_per_mwh * priced for unit in units])),
            *map(by_part, load.unit_costs),
        ]
    )
    present = by_part(cell.has_unit, True)
    plant = describe_plant(replace(cell, system=in_parts, has_unit=present), traits, 1)
    by_supply = np.zeros((traits.shape[1], plant.supplies))
    by_supply[:, plant.unit_supply[present]] = traits[present].T
    return Offers(plant, indices(part_unit), by_supply[2:], by_supply[1], by_supply[0] > 0)
