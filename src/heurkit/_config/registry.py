"""Finds the installed components. A broken plugin is recorded, and the others keep working."""

import functools
import inspect
from importlib import metadata
from typing import Any

import attrs
import pluggy

from heurkit._base.errors import InputError, suggest
from heurkit._interfaces import hooks
from heurkit._interfaces.component import Component
from heurkit._interfaces.settings import SettingError, undeclared_setting

_HOOK = "heurkit_components"


@attrs.frozen
class Entry:
    component: type[Component]
    distribution: str
    version: str


@attrs.frozen
class Failure:
    plugin: str
    distribution: str
    error: str

    def __str__(self) -> str:
        return f"plugin {self.plugin!r} of {self.distribution}: {self.error}"


@attrs.define
class Registry:
    entries: list[Entry] = attrs.Factory(list)
    failures: list[Failure] = attrs.Factory(list)

    def load(self, entry_point: metadata.EntryPoint) -> None:
        source = entry_point.dist
        distribution, version = (source.name, source.version) if source else ("unknown", "unknown")
        try:
            components = _components_of(entry_point.load())
        except (Exception, SystemExit) as error:  # third-party code can raise anything
            cause = f"failed to load: {type(error).__name__}: {error}"
            self.failures.append(Failure(entry_point.name, distribution, cause))
            return
        for component in components:
            if fault := _invalid(component) or self._clash(component):
                self.failures.append(Failure(entry_point.name, distribution, fault))
            else:
                self.entries.append(Entry(component, distribution, version))

    def kinds(self, table: str) -> dict[str, Any]:
        fitting = (entry.component for entry in self.entries if table in entry.component.tables)
        return {component.kind: component for component in fitting}

    def find(self, table: str, kind: object) -> Any:
        kinds = self.kinds(table)
        if kind is None:
            raise SettingError("kind", f"is required; choose from {', '.join(sorted(kinds))}")
        if isinstance(kind, str) and kind in kinds:
            return kinds[kind]
        advice = suggest(str(kind), kinds)
        for entry in self.entries:
            if entry.component.kind == kind:
                advice = f"it belongs in [{entry.component.tables[0]}]"
        raise SettingError("kind", f"unknown kind {kind!r}; {advice}{self._failed_plugins()}")

    def named(self, name: str) -> list[Entry]:
        if entries := [entry for entry in self.entries if entry.component.kind == name]:
            return entries
        advice = suggest(name, {entry.component.kind for entry in self.entries})
        raise InputError(f"no component is called {name!r}; {advice}{self._failed_plugins()}")

    def entry_of(self, component: Component) -> Entry | None:
        return next((entry for entry in self.entries if entry.component is type(component)), None)

    def _failed_plugins(self) -> str:
        return "".join(f"\n  it may be from {failure}" for failure in self.failures)

    def _clash(self, component: type[Component]) -> str | None:
        for entry in self.entries:
            other = entry.component
            if other.kind == component.kind and set(other.tables) & set(component.tables):
                return (
                    f"{component.role} {component.kind!r} is refused, because "
                    f"{entry.distribution} already has that name"
                )
        return None


@functools.cache
def installed() -> Registry:
    """Every installed plugin. heurkit's own load first, so that none can be displaced."""

    def order(entry_point: metadata.EntryPoint) -> tuple[bool, str, str]:
        distribution = entry_point.dist.name if entry_point.dist else ""
        return distribution != "heurkit", distribution, entry_point.name

    registry = Registry()
    for entry_point in sorted(metadata.entry_points(group="heurkit"), key=order):
        registry.load(entry_point)
    return registry


def _components_of(plugin: object) -> list[Any]:
    """Call one plugin's hook, on a separate manager so that its errors affect no other."""
    manager = pluggy.PluginManager("heurkit")
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    for caller in manager.get_hookcallers(plugin) or []:
        if caller.name != _HOOK:
            raise ValueError(f"unknown hook {caller.name!r}; did you mean {_HOOK!r}?")
    answers = manager.hook.heurkit_components()
    if not answers:
        raise ValueError(f"it has no {_HOOK}() that is marked @heurkit.hookimpl and returns a list")
    return list(answers[0])


def _invalid(component: Any) -> str | None:
    if not (isinstance(component, type) and issubclass(component, Component)):
        return f"{component!r} is not a subclass of one of the component classes"
    if inspect.isabstract(component):
        return f"{component.kind!r} lacks {', '.join(sorted(component.__abstractmethods__))}"
    return undeclared_setting(component)
