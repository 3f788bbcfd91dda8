"""Acceptance rules, schedules and searches. They work with any problem."""

import heurkit
from heurkit_annealing._acceptance import (
    GreatDeluge,
    HillClimbing,
    LateAcceptance,
    Metropolis,
    RecordToRecord,
    ThresholdAccepting,
)
from heurkit_annealing._pressure import (
    AdaptivePressure,
    ConstantPressure,
    ExponentialPressure,
    LinearPressure,
)
from heurkit_annealing._searches import Anneal, Population
from heurkit_annealing._temperature import (
    ConstantTemperature,
    GeometricCooling,
    LinearCooling,
    LogarithmicCooling,
)

__all__ = [
    "AdaptivePressure",
    "Anneal",
    "ConstantPressure",
    "ConstantTemperature",
    "ExponentialPressure",
    "GeometricCooling",
    "GreatDeluge",
    "HillClimbing",
    "LateAcceptance",
    "LinearCooling",
    "LinearPressure",
    "LogarithmicCooling",
    "Metropolis",
    "Population",
    "RecordToRecord",
    "ThresholdAccepting",
]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [globals()[name] for name in __all__]
