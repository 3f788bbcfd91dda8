"""The search space of one variant."""

import contextlib
import itertools
from collections.abc import Mapping
from typing import Any, TypeAlias

from heurkit._base.errors import InputError
from heurkit._compare.study import Design
from heurkit._compare.variants import Variant
from heurkit._config.config import Config
from heurkit._config.document import ConfigError
from heurkit._interfaces.settings import SettingError
from heurkit._tune.ranges import Domain, Range

Params: TypeAlias = dict[str, float]
"""A point of a space: for each key, its number, or the index of its choice."""


class Space:
    """A variant's tunable settings. Types are found by probing, so any component can be tuned.

    A key that only some of the tuned kinds have is conditional on those.
    """

    def __init__(self, design: Design, variant: Variant, domains: Mapping[str, Domain]) -> None:
        self.variant, self._design = variant, design
        self._instance = next(iter(design.instances))
        self.domains: dict[str, Domain] = {}
        self.integer_keys: set[str] = set()
        """The keys whose ranges are of integers."""
        self.inapplicable: dict[str, SettingError] = {}
        """Why each of the other keys does not apply to this variant."""
        self._contexts: dict[str, list[dict[str, Any]]] = {}
        for key in sorted(domains, key=lambda key: (not key.endswith(".kind"), key.count("."))):
            self._admit(key, domains[key])
        self.domains = {key: own for key, own in domains.items() if key in self.domains}

    def settings(self, params: Params) -> dict[str, Any]:
        values = {key: self._value(key, params[key]) for key in self.domains if key in params}
        return {key: value for key, value in values.items() if self._applies(key, values)}

    def fault(self, settings: Mapping[str, Any]) -> SettingError | None:
        """The error that these settings cause for the variant, if any."""
        try:
            self._design.checker.check(self._instance, self._config(settings))
        except InputError as error:
            return error.fault if isinstance(error, ConfigError) else SettingError("", str(error))
        return None

    def ineffective_key(self, settings: Mapping[str, Any]) -> str | None:
        """A key whose value has no effect beside the others, as when two name one setting."""
        for key in settings:
            with contextlib.suppress(InputError):  # a value that is refused has an effect
                probes = _probes(self.domains[key])
                first, *others = (self._config({**settings, key: one}) for one in probes)
                if others and all(first == other for other in others):
                    return key
        return None

    def _config(self, settings: Mapping[str, Any]) -> Config:
        return self._design.config(self.variant.changed("", settings), self._instance)

    def _value(self, key: str, param: float) -> Any:
        if isinstance(domain := self.domains[key], Range):
            return int(param) if key in self.integer_keys else domain.rounded(param)
        return domain[int(param)]

    def _applies(self, key: str, values: Mapping[str, Any]) -> bool:
        contexts = self._contexts[key]
        return any(all(values[kind] == own[kind] for kind in own) for own in contexts)

    def _admit(self, key: str, domain: Domain) -> None:
        """Add a key if all its probes are valid, skip it if none is, and otherwise raise."""
        probes, contexts = _probes(domain), []
        for context in self._kinds_above(key):
            faults = [fault for probe in probes if (fault := self.fault(context | {key: probe}))]
            if not faults:
                contexts.append(context)
            elif len(faults) < len(probes):
                raise self._design.document.error("tune.ranges", str(faults[0]))
        if not contexts:
            self.inapplicable[key] = faults[0]
            return
        self.domains[key], self._contexts[key] = domain, contexts
        if isinstance(domain, Range) and domain.low.is_integer() and domain.high.is_integer():
            halves = (context | {key: domain.low + 0.5} for context in contexts)
            self.integer_keys |= {key for half in halves if self.fault(half)}

    def _kinds_above(self, key: str) -> list[dict[str, Any]]:
        """Each choice of the tuned kinds of the components that hold `key`."""
        kinds = {
            name: own
            for name, own in self.domains.items()
            if isinstance(own, list) and name.endswith(".kind") and key.startswith(name[:-4])
        }
        return [dict(zip(kinds, one, strict=True)) for one in itertools.product(*kinds.values())]


def _probes(domain: Domain) -> list[Any]:
    return [domain.low, domain.high] if isinstance(domain, Range) else domain
