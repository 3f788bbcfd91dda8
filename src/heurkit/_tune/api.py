"""A tuning from beginning to end: race the trials, test the best, and write the folder."""

import re
from pathlib import Path
from typing import Any

import attrs

from heurkit._base.files import require_writable, write_whole
from heurkit._compare.api import conduct, resumed
from heurkit._compare.folder import Folder
from heurkit._compare.report import publish, withdraw
from heurkit._compare.results import Findings
from heurkit._compare.runner import Runner
from heurkit._compare.summary import to_csv
from heurkit._interfaces.settings import hides_credentials
from heurkit._report.panels import Table
from heurkit._tune import views
from heurkit._tune.best import as_toml
from heurkit._tune.race import Race
from heurkit._tune.sampler import importances
from heurkit._tune.setup import Setup, doubts, rehearse
from heurkit._tune.trial_store import Logbook
from heurkit._tune.trials import Contest
from heurkit._tune.validation import Verdict

BEST = "best.toml"
_TRIALS, _FAMILIAR = "trials", "tuned-on"
_MASKED = "The credentials in an address are left out of {}; give the address with --set to run it."


@attrs.frozen
class Tuning:
    verdict: Verdict
    importances: views.Importances
    settings: Table


def tune(setup: Setup, path: Path, runner: Runner) -> Tuning:
    listener, given = runner.listener, setup.given()
    rehearse(setup, spaces := setup.spaces(given))
    for doubt in (doubtful := list(doubts(setup, spaces))):
        listener.remark(doubt)
    with Folder(path).opened() as folder, Folder(path / _TRIALS).opened() as trials:
        for name in (BEST, *_files(setup).values()):
            require_writable(path / name, filter(None, [setup.design.document.path]))
        given = resumed(given, trials, listener)
        if given.design.document.recipe_age:  # the folder was begun with a former recipe
            setup, spaces = setup.with_document(given.design.document), setup.spaces(given)
        contests = [Contest(space) for space in spaces]
        if stored := len(logbook := Logbook(trials)):
            listener.tell(f"{stored} runs of trials are stored already")
        Race(given, setup.settings, logbook, runner).run(contests)
        write_whole(path / "trials.csv", to_csv(views.trial_rows(setup, contests)))

        listener.tell("testing the best trial against the given settings")
        found = {contest.name: contest.settings for contest in contests}
        closing = conduct(setup.closing(found, setup.tested_on), folder, runner)
        verdict = Verdict(setup, contests, closing, _familiar(setup, found, path, runner))
        _write_configs(verdict, path, runner)
        shares = {one.name: importances(one.space, one.scored()) for one in contests}
        table = views.settings_table(setup, given, contests, shares)
        section = views.section(setup, contests, table)
        publish(closing, path, verdict.conclusions(), [section], doubtful)
    return Tuning(verdict, shares, table)


def _familiar(setup: Setup, found: dict[str, Any], path: Path, runner: Runner) -> Findings | None:
    """Beside the held-back instances, it tells a gain that does not carry over from none at all."""
    if not setup.held_back:
        withdraw(path / _FAMILIAR)
        return None
    with Folder(path / _FAMILIAR).opened() as folder:
        findings = conduct(setup.closing(found, setup.tuned_on), folder, runner)
        publish(findings, folder.path)
    return findings


def _files(setup: Setup) -> dict[str, str]:
    """Each variant's own config, where there are variants."""
    names = [variant.name for variant in setup.design.variants if setup.has_variants]
    stems = [re.sub(r"[^\w.-]+", "-", name)[:50] for name in names]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number}-{stem}" for number, stem in enumerate(stems, 1)]
    return {name: f"best-{stem}.toml" for name, stem in zip(names, stems, strict=True)}


def _write_configs(verdict: Verdict, path: Path, runner: Runner) -> None:
    setup, winner, files = verdict.setup, verdict.winner(), _files(verdict.setup)
    for contest in verdict.contests:
        kept = verdict.kept(contest)
        variant = contest.space.variant.changed(contest.name, kept)
        config = setup.design.config(variant, next(iter(setup.design.instances)))
        title = f"The variant {contest.name}" if setup.has_variants else "The config"
        content = as_toml(config, title, kept)
        for name in filter(None, [files.get(contest.name), BEST * (contest is winner)]):
            write_whole(path / name, content)
        if any(hides_credentials(component) for component in config.families()):
            runner.listener.remark(_MASKED.format(path / BEST))
