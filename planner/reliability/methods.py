"""Picks the method and the technique of variance reduction that a study asks for."""

from collections.abc import Callable

from planner.network.system import Cell
from planner.reliability.control_variate import Controlled
from planner.reliability.convolution import Convolution
from planner.reliability.damage import Damage
from planner.reliability.enumeration import Enumeration
from planner.reliability.importance import TiltedTransition
from planner.reliability.pseudo_sequential import PseudoSequential
from planner.reliability.state_sampling import AntitheticSampling, LowOrders, StateSampling
from planner.reliability.stratified import Stratified
from planner.reliability.subject import Method, Subject
from planner.reliability.transition import AntitheticTransition, Transition
from planner.reliability.variants import OverVariants
from planner.study.checks.sampling import honours

_WORTH_SAMPLING = 1e-7  # a probability that enumeration leaves out


def choose_method(existing: Cell, damage: Damage, prepared: Callable[[], Subject]) -> Method:
    """`prepared` gives the existing system as a subject, to the methods that are tuned on it."""
    system = existing.system
    settings = system.study.settings
    technique: str = settings.variance_reduction
    if technique == "auto":
        technique = _suited_technique(existing, damage)
    method: Method
    match settings.method, technique:
        case _, "low_orders":
            method = LowOrders(prepared(), Enumeration(existing, damage, alone=False))
        case "enumeration", _:
            method = Enumeration(existing, damage)
        case "convolution", _:
            method = Convolution(existing, damage)
        case "pseudo_sequential", _:
            method = PseudoSequential(existing, damage)
        case "stratified", _:
            method = Stratified(prepared())
        case "sampling", "antithetic":
            method = AntitheticSampling(existing, damage)
        case "sampling", _:
            tuned_on = prepared() if technique == "importance" else None
            method = StateSampling(existing, damage, tuned_on)
        case _, "importance":
            method = TiltedTransition(prepared())
        case _, "antithetic":
            method = AntitheticTransition(system, damage)
        case _:
            method = Transition(system, damage)
    if technique == "control_variate":
        method = Controlled(method)
    varied = settings.load_uncertainty_pct or system.study.varies_weather
    return OverVariants(method) if varied else method


def _suited_technique(existing: Cell, damage: Damage) -> str:
    study = existing.system.study
    settings = study.settings
    if not existing.has_outage.any():
        return "none"  # there is nothing to tune on
    if settings.network == "ac" and settings.method == "transition" and settings.load != "profile":
        return "none"  # plain years repeat states that are solved already; tilted ones are all new
    if settings.method != "enumeration":
        return "importance" if honours(study, "importance") else "none"
    prescribed = settings.enumeration_order or settings.probability_floor
    if prescribed or not honours(study, "low_orders"):
        return "none"
    left_out = Enumeration(existing, damage).contingencies(existing).left_out
    return "low_orders" if left_out > _WORTH_SAMPLING else "none"
