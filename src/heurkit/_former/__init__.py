"""Support for the files that earlier releases stored. Importing it lets their pickles load."""

import sys

# A pickle names the module of each class. Up to 0.2, the public classes were in these modules.
_MODULES = "calibration chain components engine errors files hooks loop random result settings"
for _module in (*_MODULES.split(), "solution", "stop"):
    sys.modules[f"heurkit._{_module}"] = sys.modules["heurkit"]
