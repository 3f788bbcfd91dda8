"""The matrix of a TSPLIB file, for the kinds of weights that the listed files have."""

import itertools
import re
from typing import Any

import numpy as np

_EARTH_KM, _PI = 6378.388, 3.141592
"""The constants of the TSPLIB specification."""


def matrix(text: str) -> np.ndarray[Any, Any]:
    header = dict(re.findall(r"^(\w+)\s*:\s*(\S+)", text, re.M))
    count, kind = int(header["DIMENSION"]), header["EDGE_WEIGHT_TYPE"]
    section = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    words = itertools.takewhile(lambda word: not word[0].isalpha(), text.split(section)[1].split())
    numbers = np.array(list(words), dtype=float)
    match kind, header.get("EDGE_WEIGHT_FORMAT"):
        case "EXPLICIT", "FULL_MATRIX":
            return numbers.reshape(count, count)
        case "EXPLICIT", "LOWER_DIAG_ROW":
            lower = np.zeros((count, count))
            lower[np.tril_indices(count)] = numbers
            return lower + lower.T
        case "EUC_2D" | "CEIL_2D", _:
            _, x, y = numbers.reshape(count, 3).T
            lengths = np.hypot(x[:, None] - x, y[:, None] - y)
            return np.asarray(np.floor(lengths + 0.5) if kind == "EUC_2D" else np.ceil(lengths))
        case "GEO", _:
            minutes, degrees = np.modf(numbers.reshape(count, 3).T[1:])
            lat, lon = _PI * (degrees + 5 * minutes / 3) / 180
            across = np.cos(lon[:, None] - lon)
            both = (1 + across) * np.cos(lat[:, None] - lat) - (1 - across) * np.cos(
                lat[:, None] + lat
            )
            return np.asarray(np.floor(_EARTH_KM * np.arccos((both / 2).clip(max=1)) + 1))
    raise SystemExit(f"weights of the kind {kind} are not read here")
