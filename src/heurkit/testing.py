"""`heurkit check`, for pytest."""

from collections.abc import Sequence

from heurkit._checks.inspection import inspect_component
from heurkit._checks.report import Report
from heurkit._config.registry import installed
from heurkit._interfaces.component import Component
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.roles import Neighborhood

__all__ = ["Report", "check"]


def check(
    component: str | Component | type[Component],
    *,
    problems: Sequence[Problem] = (),
    neighborhoods: Sequence[Neighborhood] = (),
) -> Report:
    """Try a component, given by name, class or object, and raise `AssertionError` if it fails.

    `problems` are tried besides the installed problems' examples. `neighborhoods` take the place
    of the installed ones, which a neighborhood needs only if it changes nothing when alone.
    """
    __tracebackhide__ = True
    subjects = (
        [entry.component for entry in installed().named(component)]
        if isinstance(component, str)
        else [component]
    )
    for subject in subjects:
        report = inspect_component(subject, problems, neighborhoods=neighborhoods)
        if not report.passed:
            raise AssertionError(str(report))
    return report
