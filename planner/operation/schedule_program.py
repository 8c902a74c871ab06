"""The least-cost use of the stores over some hours of the intact network, as a linear program.

Each hour has the same columns: supplies, DC links, shedding, and each store's output, charge and
level at the hour's end. A budget needs no level: it is one row. A limit on flows becomes a row only
for the hours that break it.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import replace

import highspy
import numpy as np
from scipy import sparse

from planner.compiled import Floats, Ints
from planner.network.stores import Stores
from planner.network.system import Cell
from planner.operation.highs import SolverError
from planner.operation.offers import describe_offers
from planner.operation.security import broken_limit, new_guard
from planner.operation.shift_factors import shift_factors

# Costs per MWh. Each aim outweighs the next.
_SHED, _FULL_AT_THE_END, _DEAREST_UNIT, _OUTPUT, _HELD_AN_HOUR = 1e7, 1e4, 1e3, 1e-3, 1e-5
_OVERLOAD_MW = 1e-5
_Limit = tuple[int, Floats, float, float]  # the hour, a weight for each flow, and two bounds


class ScheduleProgram:
    def __init__(self, cell: Cell, stores: Stores) -> None:
        system, network = cell.system, cell.system.network
        unlimited = cell.has_unit & ~np.isin(np.arange(len(cell.has_unit)), stores.unit)
        self.stores, self.load = stores, system.load
        self.offers = describe_offers(replace(cell, has_unit=unlimited), probes=False)
        plant, links = self.offers.plant, self.offers.plant.links
        self.supplies = plant.supplies - 2 * len(links)
        self.guard = new_guard(cell, network.new_grid(), links, ())
        self.rating_mw = network.rating_mw
        factors = shift_factors(network, plant.susceptance)
        at = np.eye(len(factors.island))  # by node and node
        self.at_loads = at[:, plant.column_node[plant.supplies :]]
        at_stores = at[:, network.bus_node[system.unit_bus[stores.unit]]]
        carried = at[:, network.to_node[links]] - at[:, network.from_node[links]]
        supplied = at[:, plant.column_node[: self.supplies]]
        injects = np.hstack(
            [supplied, carried, self.at_loads, at_stores, -at_stores, 0 * at_stores]
        )
        islands = factors.island == np.unique(factors.island)[:, None]
        self.width, self.shift_mw = injects.shape[1], factors.unloaded_mw
        self.balance, self.island_loads = islands @ injects, islands @ self.at_loads
        self.flows, self.load_flows = factors.per_mw @ injects, factors.per_mw @ self.at_loads
        self.flows[links, self.supplies + np.arange(len(links))] = 1.0
        self._solved: dict[bytes, Floats] = {}

    def levels_mwh(self, steps: Ints, start_mwh: Floats) -> Floats:
        """By step and store, at the end of the hour. Like months are solved once."""
        stores, load = self.stores, self.load
        given = load.shapes[:, steps], load.step_costs[steps], stores.full_mwh[steps], start_mwh
        key = hashlib.sha256(b"".join(part.tobytes() for part in given)).digest()
        if key not in self._solved:
            output_mw, _, level_mwh = np.hsplit(self._of_stores(steps, start_mwh), 3)
            for store in np.flatnonzero(~stores.charges).tolist():
                for hours in self._periods(steps, store):
                    spent_mwh = np.cumsum(output_mw[hours, store])
                    level_mwh[hours, store] = stores.full_mwh[steps[hours], store] - spent_mwh
            self._solved[key] = np.clip(level_mwh, 0.0, stores.full_mwh[steps])
        return self._solved[key]

    def _of_stores(self, steps: Ints, start_mwh: Floats) -> Floats:
        """The stores' columns at the optimum, by step."""
        plant, highs = self.offers.plant, highspy.Highs()
        load_mw = plant.shapes[:, steps].T[:, plant.load_shape] * plant.peak_mw
        highs.silent()
        highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("presolve", "off")
        lower, upper = self._bounds(steps, load_mw)
        highs.addVars(lower.size, lower.ravel(), upper.ravel())
        columns = np.arange(lower.size, dtype=np.int32)
        highs.changeColsCost(lower.size, columns, self._costs(steps).ravel())
        asked_mw = (load_mw @ self.island_loads.T).ravel()
        balances = sparse.kron(sparse.eye_array(len(steps)), sparse.csr_array(self.balance))
        _add_rows(highs, balances, asked_mw, asked_mw)
        _add_rows(highs, *self._continuity(len(steps), start_mwh))
        self._add_budgets(highs, steps)
        idle_mw = self.shift_mw - load_mw @ self.load_flows.T  # the flows if every column is zero
        while True:
            values = _solve(highs).reshape(len(steps), self.width)
            of_stores = values[:, -3 * len(start_mwh) :]
            if broken := list(self._broken(idle_mw + values @ self.flows.T)):
                self._add_limits(highs, broken, idle_mw)
            elif len(closed := self._against_the_flow(of_stores)):
                highs.changeColsBounds(len(closed), closed, *np.zeros((2, len(closed))))
            else:
                return of_stores

    def _against_the_flow(self, of_stores: Floats) -> np.ndarray:
        """Storage that charges and discharges at once burns power, which can relieve a line.

        For each such hour, the column that works against the change in its level.
        """
        output_mw, charge_mw, _ = np.hsplit(of_stores, 3)
        efficiency, count = self.stores.efficiency, len(self.stores.unit)
        stored_mw = charge_mw * efficiency
        burnt_mw = np.minimum(output_mw, stored_mw) * (1 / efficiency - 1)
        hour, store = np.nonzero(burnt_mw > _OVERLOAD_MW)
        falls = output_mw[hour, store] > stored_mw[hour, store] + _OVERLOAD_MW
        return ((hour + 1) * self.width - 3 * count + store + count * falls).astype(np.int32)

    def _bounds(self, steps: Ints, load_mw: Floats) -> tuple[Floats, Floats]:
        stores, links = self.stores, self.offers.plant.links
        link_mw, power_mw = np.tile(self.rating_mw[links], (len(steps), 1)), stores.power_mw[steps]
        supplies_mw = self.offers.supplies_mw(steps)[:, : self.supplies]
        of_stores = [power_mw, power_mw * stores.charges, stores.full_mwh[steps] * stores.charges]
        upper = np.hstack([supplies_mw, link_mw, load_mw, *of_stores])
        lower = np.zeros(upper.shape)
        lower[:, self.supplies : self.supplies + len(links)] = -link_mw
        return lower, upper

    def _costs(self, steps: Ints) -> Floats:
        offers, stores, count = self.offers, self.stores, len(self.stores.unit)
        prices, sets = self.load.unit_costs, self.load.step_costs[steps]
        of_supplies = (offers.cost_per_mwh * ~offers.must_run)[sets, : self.supplies]
        of_stores = prices[:, stores.unit][sets]
        scale = _DEAREST_UNIT / (max(offers.cost_per_mwh.max(initial=0), of_stores.max()) or 1.0)
        costs = np.zeros((len(steps), self.width))
        costs[:, : self.supplies] = scale * of_supplies
        costs[:, self.supplies + len(offers.plant.links) : -3 * count] = _SHED
        unheld = _HELD_AN_HOUR * np.arange(len(steps), 0, -1)[:, None] * ~stores.charges
        costs[:, -3 * count : -2 * count] = scale * of_stores + _OUTPUT + unheld
        costs[:, -count:] = -_HELD_AN_HOUR
        costs[-1, -count:] -= _FULL_AT_THE_END * stores.charges / stores.efficiency
        return costs

    def _continuity(self, hours: int, start_mwh: Floats) -> tuple[sparse.csr_array, Floats, Floats]:
        """The level of storage is the one before, less the output and plus what is stored."""
        stores, each = self.stores, np.eye(len(start_mwh))[self.stores.charges]
        others = np.zeros((len(each), self.width - 3 * len(start_mwh)))
        now = sparse.csr_array(np.hstack([others, each, -each * stores.efficiency, each]))
        before = sparse.csr_array(np.hstack([others, 0 * each, 0 * each, each]))
        matrix = sparse.kron(sparse.eye_array(hours), now)
        matrix = matrix - sparse.kron(sparse.eye_array(hours, k=-1), before)
        given_mwh = np.zeros(hours * len(each))
        given_mwh[: len(each)] = start_mwh[stores.charges]
        return matrix, given_mwh, given_mwh

    def _add_budgets(self, highs: highspy.Highs, steps: Ints) -> None:
        stores = self.stores
        for store in np.flatnonzero(~stores.charges).tolist():
            for hours in self._periods(steps, store):
                output = (hours + 1) * self.width - 3 * len(stores.unit) + store
                budget_mwh = stores.full_mwh[steps[hours[0]], store]
                highs.addRow(0.0, budget_mwh, len(hours), output, np.ones(len(hours)))

    def _periods(self, steps: Ints, store: int) -> list[Ints]:
        """The positions in `steps` that share each budget."""
        begins = np.flatnonzero(self.stores.refilled[steps, store])
        return np.split(np.arange(len(steps)), begins[1:])

    def _broken(self, flow_mw: Floats) -> Iterator[_Limit]:
        """Each rating that is exceeded; else the worst of the other limits, in each hour."""
        guard, each = self.guard, np.arange(len(self.rating_mw))
        overloaded = np.abs(flow_mw) > self.rating_mw + _OVERLOAD_MW
        for hour, branch in np.argwhere(overloaded):
            yield hour, 1.0 * (each == branch), -self.rating_mw[branch], self.rating_mw[branch]
        if len(guard.guarded) or len(guard.most_mw):
            for hour in np.flatnonzero(~overloaded.any(axis=1)).tolist():
                guard.flow_mw[:] = flow_mw[hour]
                broken, least_mw, most_mw = broken_limit(guard)
                total_mw = guard.weight @ guard.flow_mw
                if broken and max(total_mw - most_mw, least_mw - total_mw) > _OVERLOAD_MW:
                    yield hour, guard.weight.copy(), least_mw, most_mw

    def _add_limits(self, highs: highspy.Highs, limits: list[_Limit], idle_mw: Floats) -> None:
        hour, weight, least_mw, most_mw = map(np.array, zip(*limits, strict=True))
        entries = sparse.coo_array(weight @ self.flows)
        places = entries.row, entries.col + self.width * hour[entries.row]
        rows = sparse.csr_array((entries.data, places), shape=(len(hour), highs.getNumCol()))
        fixed_mw = (weight * idle_mw[hour]).sum(axis=1)
        _add_rows(highs, rows, least_mw - fixed_mw, most_mw - fixed_mw)


def _add_rows(highs: highspy.Highs, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
    rows = sparse.csr_array(matrix)
    rows.eliminate_zeros()
    highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)


def _solve(highs: highspy.Highs) -> Floats:
    highs.run()
    if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise SolverError(highs.modelStatusToString(status))
    return np.array(highs.getSolution().col_value)
