"""Optuna's part in a tuning: proposing settings, and estimating their importance.

Its studies are built anew from the trials at hand, so it keeps nothing that a crash could lose.
"""

import contextlib
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from heurkit._base.errors import InputError
from heurkit._tune.ranges import Range
from heurkit._tune.space import Params, Space

try:
    import optuna
    import sklearn  # noqa: F401  (Optuna would miss it only at the end)
    import tomli_w  # noqa: F401
except ImportError as error:
    raise InputError(
        f"tuning needs Optuna and the rest of the tune extra ({error}): "
        "pip install 'heurkit[tune]', or pip install '.[tune]' in a checkout"
    ) from None

Scored = Sequence[tuple[Params, float]]
"""Trials, each with a score of which less is better."""

_RANDOM_TRIALS = 8
_TPE_DRAWS, _DRAWS = 3, 200
_MIN_FOR_IMPORTANCE = 5


def proposals(
    space: Space, scored: Scored, taken: Sequence[Params], count: int, seed: int
) -> list[Params]:
    """Up to `count` new points that the variant can take. Fewer if its space runs out."""
    seen, found = [space.settings(params) for params in taken], []
    with _quiet():
        tpe = optuna.samplers.TPESampler(seed=seed % 2**32, n_startup_trials=_RANDOM_TRIALS)
        random = optuna.samplers.RandomSampler(seed=(seed + 1) % 2**32)
        study = _study(distributions := _distributions(space), scored)
        for _ in range(count):
            for draw in range(_DRAWS):
                study.sampler = tpe if draw < _TPE_DRAWS else random
                trial = study.ask(distributions)
                if (settings := space.settings(trial.params)) not in seen and not space.fault(
                    settings
                ):
                    seen.append(settings)
                    found.append(trial.params)
                    break
                study.tell(trial, state=optuna.trial.TrialState.FAIL)
            else:
                break
    return found


def importances(space: Space, scored: Scored) -> dict[str, float]:
    """Each key's share of the differences between trials, by fANOVA. Empty if none shows."""
    if len(scored) < _MIN_FOR_IMPORTANCE or len({round(score, 9) for _, score in scored}) == 1:
        return {}
    # Optuna's fANOVA weighs a log range as if it were linear, and so overlooks its low end.
    logs = {key: own for key, own in space.domains.items() if isinstance(own, Range) and own.log}
    distributions = _distributions(space) | {
        key: optuna.distributions.FloatDistribution(math.log(own.low), math.log(own.high))
        for key, own in logs.items()
    }
    scored = [(own | {key: math.log(own[key]) for key in logs}, score) for own, score in scored]
    with _quiet():
        study, fanova = _study(distributions, scored), optuna.importance.FanovaImportanceEvaluator
        return optuna.importance.get_param_importances(study, evaluator=fanova(seed=0))


def _study(distributions: dict[str, Any], scored: Scored) -> optuna.Study:
    study = optuna.create_study()
    for params, score in scored:
        study.add_trial(
            optuna.create_trial(params=params, distributions=distributions, value=score)
        )
    return study


def _distributions(space: Space) -> dict[str, Any]:
    found: dict[str, Any] = {}
    kinds = optuna.distributions
    for key, domain in space.domains.items():
        if not isinstance(domain, Range):
            found[key] = kinds.CategoricalDistribution(range(len(domain)))
        elif key in space.integer_keys:
            found[key] = kinds.IntDistribution(int(domain.low), int(domain.high), log=domain.log)
        else:
            found[key] = kinds.FloatDistribution(domain.low, domain.high, log=domain.log)
    return found


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    with warnings.catch_warnings(action="ignore"):
        yield
