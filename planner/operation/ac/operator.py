"""The operator of one cell on AC flows: it remedies the states that it is given."""

import numpy as np

from planner.compiled import Floats
from planner.network.system import Cell
from planner.operation.ac.controls import as_typed, describe_controls, new_settings
from planner.operation.ac.remedy import MOST_OPENED, OPENED, Answers, Search, remedy_states
from planner.operation.ac.station import describe_reactive, new_station
from planner.operation.ac.step import Step
from planner.operation.ac.tangent import new_tangent
from planner.operation.aims import LASTING, shed_segments, state_aims
from planner.operation.evaluator import States, list_states
from planner.operation.plant import describe_plant
from planner.operation.pro_rata import new_tie
from planner.operation.program import new_program


class Operator:
    """Every search starts from the remedied intact state at the peak, never from another state."""

    def __init__(self, cell: Cell, damage_per_mw: Floats) -> None:
        system = cell.system
        self.cell = cell
        self.plant = describe_plant(cell, np.zeros(len(system.unit_mw)), shed_segments(system))
        self.aims = state_aims(system, self.plant.supplies, damage_per_mw)
        self.reactive = describe_reactive(cell)
        self.controls = describe_controls(cell, self.plant, self.reactive)
        self.start = as_typed(self.controls, self.reactive)
        search = self.new_search()
        self.intact = self.remedy(list_states([[]], system.peak_step, 1), LASTING, search)
        if self.intact.ending[0] < OPENED:
            self.start = search.best

    def new_search(self) -> Search:
        station = new_station(self.cell, self.plant, self.reactive)
        grid, columns = station.circuit.grid, len(self.controls.kind)
        more_rows = len(grid.root) + len(grid.flow_mw) + 2
        program = new_program(self.controls.node, station.program.link_ends, grid, more_rows)
        settings = new_settings(self.controls, len(grid.root))
        tangent = new_tangent(station, self.controls, settings, len(program.basic))
        step = Step(tangent, self.aims, program, new_tie(program), np.zeros(columns))
        before, best, last_move = np.zeros((3, columns))
        return Search(
            step, self.start, before, best, last_move, np.zeros(MOST_OPENED + 1, np.int64)
        )

    def remedy(self, states: States, kind: int, search: Search | None = None) -> Answers:
        count = len(states.steps)
        answers = Answers(
            ending=np.zeros(count, np.int64),
            shed_mw=np.zeros((count, len(self.plant.peak_mw))),
            opened=np.zeros((count, MOST_OPENED + 1), np.int64),
        )
        remedy_states(search or self.new_search(), states, kind, answers)
        return answers
