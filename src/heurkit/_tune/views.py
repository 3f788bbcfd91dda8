"""The tables and plots of a tuning's trials."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from heurkit._compare.report import Section
from heurkit._compare.study import Study
from heurkit._config.document import format_value, key_path
from heurkit._report.axis import format_tick
from heurkit._report.panels import Panel, Pen, Series, Table, jitter, pen
from heurkit._tune import ranking
from heurkit._tune.ranges import Domain, Range
from heurkit._tune.setup import Setup
from heurkit._tune.trials import Trial, VariantTrials

Importances = Mapping[str, Mapping[str, float]]
"""Importances by variant, then by key."""

_ON_TRIALS = (
    "A dot is a trial, hollow if it was dropped early. Its height is the mean place of its runs "
    "among those of all trials of its variant on the same instance, so lower is better."
)


def section(setup: Setup, searches: Sequence[VariantTrials], settings: Table) -> Section:
    panels = [_panel(key, domain, searches) for key, domain in setup.domains.items()]
    shown = [panel for panel in panels if not panel.is_flat]
    return Section("Tuning", [settings], shown, _ON_TRIALS)


def settings_table(
    setup: Setup, given: Study, searches: Sequence[VariantTrials], importances: Importances
) -> Table:
    rows = []
    for search in searches:
        tables = next(c for c in given.cells if c.variant == search.name).config.tables()
        shares = importances[search.name]
        for key in sorted(search.space.domains, key=lambda key: -shares.get(key, 0)):
            best = format_value(search.settings[key]) if key in search.settings else "as given"
            share = f"{100 * shares[key]:.0f}" if key in shares else ""
            rows.append([search.name, key, _lookup(tables, key), best, share])
    note = (
        "Importance is a setting's share of the differences between trials, noise included, by "
        f"fANOVA. The trials ran on {', '.join(setup.train_instances)}."
    ) + f" Held back were {', '.join(setup.holdout)}." * bool(setup.holdout)
    columns = ["Variant", "Setting", "Given", "Best trial", "Importance %"]
    first = 0 if setup.has_variants else 1
    return Table("Settings", columns[first:], [row[first:] for row in rows], range(2 - first), note)


def trial_rows(setup: Setup, searches: Sequence[VariantTrials]) -> list[dict[str, Any]]:

    def state(search: VariantTrials, trial: Trial) -> str:
        return "best" if trial is search.best else "dropped" if trial.is_dropped else "finished"

    return [
        {"variant": search.name, "trial": trial.number, "state": state(search, trial)}
        | {"runs": len(trial.runs), "feasible": len(trial.runs) - ranking.infeasible(trial.runs)}
        | {"rank": round(rank, 2)}
        | {key: _cell(trial.settings.get(key)) for key in setup.domains}
        for search in searches
        for trial, rank in zip(search.trials, search.ranks(), strict=True)
    ]


def _cell(value: Any) -> Any:
    return format_value(value) if isinstance(value, bool | str | list | dict) else value


def _lookup(tables: Any, key: str) -> str:
    """A config's value under a dotted key, as text."""
    value = tables
    for part in key_path(key):
        if isinstance(value, list):
            named = (one for n, one in enumerate(value, 1) if part in (str(n), one.get("kind")))
            value = next(named, None)
        else:
            value = value.get(part) if isinstance(value, dict) else None
    return "unset" if value is None else format_value(value)


def _panel(key: str, domain: Domain, searches: Sequence[VariantTrials]) -> Panel:
    def place(trial: Trial) -> float:
        if not isinstance(domain, Range):
            return trial.params[key] + jitter(trial.number)
        return math.log10(trial.params[key]) if domain.log else trial.params[key]

    series, bests = [], []
    for number, search in enumerate(searches):
        ranks = dict(zip(search.trials, search.ranks(), strict=True))
        if not (trials := [trial for trial in ranks if key in trial.settings]):
            continue
        own = pen(number, search.name if len(searches) > 1 else "trials")
        x, y = [*map(place, trials)], [ranks[trial] for trial in trials]
        dots = [not trial.is_dropped for trial in trials]
        series.append(Series(own, x, y, dots=dots, is_joined=False))
        level = own._replace(name=f"{own.name} as given" if len(searches) > 1 else "given")
        series.append(Series(level, [min(x), max(x)], [ranks[search.trials[0]]] * 2))
        if search.best in trials:
            point = [place(search.best)], [ranks[search.best]]
            bests.append(Series(Pen("best", "#000000"), *point, dots=[True], is_joined=False))
    title = "Rank of each trial, %"
    return Panel(f"trials-by-{key}", title, key, series + bests, x_ticks=_ticks(domain))


def _ticks(domain: Domain) -> list[tuple[float, str]] | None:
    if not isinstance(domain, Range):
        return [(index, format_value(choice)) for index, choice in enumerate(domain)]
    if not domain.log:
        return None
    powers = range(math.ceil(math.log10(domain.low)), math.floor(math.log10(domain.high)) + 1)
    values = [10.0**power for power in powers] if len(powers) > 1 else [domain.low, domain.high]
    return [(math.log10(value), format_tick(value)) for value in values]
