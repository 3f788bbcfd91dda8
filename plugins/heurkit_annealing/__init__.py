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
from heurkit_annealing._iterated import Iterated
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
from heurkit_annealing._tempering import Tempering

__all__ = [
    "AdaptivePressure",
    "Anneal",
    "ConstantPressure",
    "ConstantTemperature",
    "ExponentialPressure",
    "GeometricCooling",
    "GreatDeluge",
    "HillClimbing",
    "Iterated",
    "LateAcceptance",
    "LinearCooling",
    "LinearPressure",
    "LogarithmicCooling",
    "Metropolis",
    "Population",
    "RecordToRecord",
    "Tempering",
    "ThresholdAccepting",
]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [globals()[name] for name in __all__]
