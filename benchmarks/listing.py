"""The instances of each set, with their best known costs."""

import csv
from pathlib import Path

BEST = Path(__file__).with_name("best.csv")
BEST_FLEETS = BEST.with_name("best-fleets.csv")
BEST_VARIANTS = BEST.with_name("best-variants.csv")


def rows(path: Path = BEST) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))
