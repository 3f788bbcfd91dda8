"""Support for the files that earlier releases stored. Importing it lets their pickles load."""

import sys

# A pickle names the module of each class. Up to 0.2, the public classes were in these modules.
_MODULES = "calibration chain components engine errors files hooks loop random result settings"
for _module in (*_MODULES.split(), "solution", "stop"):
    sys.modules[f"heurkit._{_module}"] = sys.modules["heurkit"]


def released_package(package: str, class_name: str) -> str:
    """The package by which fingerprints name one of our classes: the one that it had in 0.10."""
    is_routing = package in ("heurkit_routing", "heurkit_routing_io")
    has_moved = is_routing and class_name not in ("Precedence", "WorstRegret")
    return "heurkit_mtwtsp" if has_moved else package
