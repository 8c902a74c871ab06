"""An imported study, and its DC flows by plain linear algebra."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from planner.exchange.importing import read_foreign
from planner.study.build import study_from_rows


def imported(network):
    """The study, and everything that the import said of it."""
    result = read_foreign(network)
    study = study_from_rows(result.contents.sheets, **result.contents.settings)
    return study, "\n".join(result.contents.about)


def by_name(rows):
    return {
        getattr(row, "branch", None) or getattr(row, "unit", None) or row.bus: row for row in rows
    }


def dc_flows(study, output_mw):
    """By branch, with the circuits of a row added up. Every island must balance."""
    at = {bus.bus: position for position, bus in enumerate(study.buses)}
    injection = -np.array([bus.peak_mw for bus in study.buses])
    for unit in study.generators:
        injection[at[unit.bus]] += output_mw.get(unit.unit, unit.pmax_mw)
    rows = study.branches
    ends = [at[row.from_bus] for row in rows] + [at[row.to_bus] for row in rows]
    signs, branch = np.repeat([1.0, -1.0], len(rows)), np.tile(np.arange(len(rows)), 2)
    incidence = sparse.csr_array((signs, (branch, ends)), shape=(len(rows), len(at)))
    mw_per_rad = np.array([study.settings.base_mva / (row.x_pu * row.tap) for row in rows])
    shift = np.radians([row.shift_deg for row in rows])
    matrix = (incidence.T @ sparse.diags_array(mw_per_rad) @ incidence).tocsc()
    island = connected_components(abs(matrix))[1]
    assert abs(np.bincount(island, injection)).max() < 1e-6
    free = np.setdiff1d(np.arange(len(at)), np.unique(island, return_index=True)[1])
    angle = np.zeros(len(at))
    angle[free] = spsolve(
        matrix[free][:, free], (injection + incidence.T @ (mw_per_rad * shift))[free]
    )
    flows = {}
    for row, mw in zip(rows, mw_per_rad * (incidence @ angle - shift), strict=True):
        name = (
            row.branch.rstrip("0123456789").removesuffix("#") if "#" in row.branch else row.branch
        )
        flows[name] = flows.get(name, 0.0) + mw
    return flows
