"""The quality of a plan under further routing rules: heurkit and PyVRP, in turn, on one core."""

import fleets
import listing

if __name__ == "__main__":
    fleets.main(__doc__, listing.BEST_VARIANTS, ["heurkit", "PyVRP"])
