"""The base of stops, vehicles and breaks, and the fields that rules add to them."""

import contextlib
import contextvars
import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar, TypeAlias

import attrs

from heurkit import InputError, suggest
from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.faults import Faults, quoted

Fields: TypeAlias = Mapping[str, Mapping[str, Attribute]]
"""Declarations by the noun of their entity, and then by name."""

RuleFields: TypeAlias = Mapping[str, Any] | tuple[tuple[str, Any], ...]

_built_in: dict[str, dict[str, Attribute]] = {"stop": {}, "vehicle": {}}
_imported: dict[str, dict[str, Attribute]] = {"stop": {}, "vehicle": {}}
_in_effect = contextvars.ContextVar[tuple[Fields, ...]]("fields", default=())


def declare(fields: Fields) -> None:
    """Let stops and vehicles hold the fields of a rule."""
    for noun, own in fields.items():
        _imported[noun] |= own


def build_in(fields: Fields) -> None:
    """Have the readers look for some fields in every input."""
    for noun, own in fields.items():
        _built_in[noun] |= own


@contextlib.contextmanager
def reading(fields: Iterable[Fields]) -> Iterator[None]:
    """Have the readers, a plugin's too, look for the fields of the rules that a config lists."""
    token = _in_effect.set((*_in_effect.get(), *fields))
    try:
        yield
    finally:
        _in_effect.reset(token)


class Entity:
    """The base of stops, vehicles and breaks, which checks each attribute on construction."""

    noun: ClassVar[str]
    id: int | str
    name: str

    def __attrs_post_init__(self) -> None:
        values, owner = vars(self), self.title
        with Faults() as faults:
            for name, declared in self.own_attributes().items():
                if values[name] is not declared.default:
                    values[name] = declared.checked(f"{owner}, {name}", values[name], faults)
            faults.check()
            self._check_together(owner, faults)

    def _check_together(self, owner: str, faults: Faults) -> None:
        """Check what involves several attributes."""

    @classmethod
    @functools.cache
    def own_attributes(cls) -> dict[str, Attribute]:
        """The declarations of the class itself, by name."""
        fields = (field for field in attrs.fields(cls) if "attribute" in field.metadata)  # type: ignore[arg-type]
        return {one.name: attrs.evolve(one.metadata["attribute"], name=one.name) for one in fields}

    @classmethod
    def attributes(cls) -> dict[str, Attribute]:
        """All that a reader looks for, by name."""
        return cls.own_attributes()

    def given(self) -> dict[str, Any]:
        """The attributes that differ from their defaults."""
        values, declared = vars(self), self.own_attributes().values()
        return {one.name: values[one.name] for one in declared if values[one.name] != one.default}

    def reported(self) -> list[tuple[Attribute, Any]]:
        """The reported attributes that differ from their defaults, with their values."""
        pairs = ((self.declaration(name), value) for name, value in self.given().items())
        return [(one, value) for one, value in pairs if one.is_reported and value != one.default]

    @classmethod
    def declaration(cls, name: str) -> Attribute:
        return cls.own_attributes()[name]

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self.given().items())
        return f"{type(self).__name__}({values})"

    @property
    def title(self) -> str:
        """What an error calls it."""
        return f"{self.noun} {quoted(self.id)}"

    @property
    def label(self) -> str:
        """The id, with the name if there is one."""
        return f"{self.id} ({self.name})" if self.name else str(self.id)


class ExtensibleEntity(Entity):
    """An entity that also takes the fields of rules as keywords, and has them as attributes."""

    rule_fields: RuleFields
    """The name and the value of each such field that is given, held as sorted pairs."""

    @classmethod
    def __attrs_init_subclass__(cls) -> None:
        """Wrap the constructor that attrs has made, whose signature type checkers still see."""
        initialize, own = cls.__init__, attrs.fields_dict(cls)  # type: ignore[arg-type]

        @functools.wraps(initialize)
        def with_fields(self: "ExtensibleEntity", *arguments: Any, **keywords: Any) -> None:
            given = dict(keywords.pop("rule_fields", ()))
            given |= {name: keywords.pop(name) for name in list(keywords) if name not in own}
            initialize(self, *arguments, **keywords)
            if given:
                with Faults() as faults:
                    vars(self)["rule_fields"] = tuple(self._checked_fields(given, faults))
                    faults.check()
                    self._check_fields(self.title, faults)

        cls.__init__ = with_fields  # type: ignore[assignment, method-assign]

    def _checked_fields(self, given: dict[str, Any], faults: Faults) -> Iterator[tuple[str, Any]]:
        for name in sorted(given):
            if name not in _imported[self.noun]:
                advice = suggest(name, [*self.own_attributes(), *_imported[self.noun]])
                raise InputError(f"{self.title}: {quoted(name)} is no attribute; {advice}")
            declared = self.declaration(name)
            value = declared.checked(f"{self.title}, {name}", given[name], faults)
            # Two plugins may declare one name, so the default of the one in effect is not known.
            if value != (declared.default if name in _built_in[self.noun] else None):
                yield name, value

    def _check_fields(self, owner: str, faults: Faults) -> None:
        """Check the values that a declaration cannot."""

    def __getattr__(self, name: str) -> Any:
        if name not in _imported[self.noun]:
            raise AttributeError(f"a {self.noun} has no attribute {name!r}")
        return dict(self.rule_fields).get(name, self.declaration(name).default)

    @classmethod
    def attributes(cls) -> dict[str, Attribute]:
        """Its own attributes, the built-in rules' fields, and those of the rules in effect."""
        return cls.own_attributes() | _built_in[cls.noun] | cls.plugin_fields()

    @classmethod
    def plugin_fields(cls) -> dict[str, Attribute]:
        """The fields of the rules that are in effect because a config lists them."""
        return {name: one for fields in _in_effect.get() for name, one in fields[cls.noun].items()}

    @classmethod
    def declaration(cls, name: str) -> Attribute:
        """The declaration of an attribute, or of a field of any rule that has been imported."""
        own = cls.own_attributes().get(name) or cls.plugin_fields().get(name)
        if found := own or _imported[cls.noun].get(name):
            return found
        raise KeyError(f"a {cls.noun} has no {name!r}; {suggest(name, cls.attributes())}")

    def given(self) -> dict[str, Any]:
        return super().given() | dict(self.rule_fields)
