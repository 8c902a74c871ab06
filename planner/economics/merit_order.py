"""The market: the same load as a dispatch serves, bought on a single node."""

from typing import NamedTuple

import numpy as np

from planner.compiled import Floats
from planner.operation.dispatch import Dispatch

_RUNNING_MW = 1e-4  # a unit that gives less than this does not set the price
_SAME_COST = 1e-9  # as a share: two dispatches that differ by less cost the same


class Market(NamedTuple):
    """By step."""

    cost_per_h: Floats
    price_per_mwh: Floats  # of the dearest unit running
    redispatch_per_h: Floats  # what generating on the network costs more


def clear_market(on_network: Dispatch) -> Market:
    order = np.argsort(on_network.cost_per_mwh, axis=1, kind="stable")
    cost_per_mwh = np.take_along_axis(on_network.cost_per_mwh, order, axis=1)
    offered_mw = np.take_along_axis(on_network.offers.supplies_mw(on_network.steps), order, axis=1)
    cheaper_mw = np.cumsum(offered_mw, axis=1) - offered_mw
    sold_mw = np.clip(_bought_mw(on_network)[:, None] - cheaper_mw, 0.0, offered_mw)
    cost_per_h = (cost_per_mwh * sold_mw).sum(axis=1)
    redispatch_per_h = on_network.cost_per_h - cost_per_h
    redispatch_per_h[np.abs(redispatch_per_h) <= _SAME_COST * cost_per_h] = 0.0
    price_per_mwh = (cost_per_mwh * (sold_mw > _RUNNING_MW)).max(axis=1, initial=0.0)
    return Market(cost_per_h, price_per_mwh, redispatch_per_h)


def out_of_merit_mw(on_network: Dispatch, market: Market) -> Floats:
    """By step and supply: the output of those that are dearer than the market price."""
    dear = on_network.cost_per_mwh > market.price_per_mwh[:, None]
    return np.where(dear & (on_network.output_mw > _RUNNING_MW), on_network.output_mw, 0.0)


def _bought_mw(on_network: Dispatch) -> Floats:
    return on_network.output_mw.sum(axis=1) + on_network.shortfall_mw.sum(axis=1)
