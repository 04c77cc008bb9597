"""The outlines of regions, from a GeoJSON file."""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from cohortcast.warehouse.errors import UserError

Polygon = list[list[list[float]]]  # its rings, which are lists of x and y
GRID = 1000  # points across the map, to which outlines are rounded


@dataclass(frozen=True)
class Shapes:
    path: Path
    features: Sequence[tuple[Mapping[str, Any], list[Polygon]]]  # properties and outline

    @classmethod
    def read(cls, path: Path) -> "Shapes":
        try:
            features = [
                ({"id": one.get("id"), **(one.get("properties") or {})}, _polygons(one["geometry"]))
                for one in json.loads(path.read_bytes())["features"]
                if (one.get("geometry") or {}).get("type") in ("Polygon", "MultiPolygon")
            ]
        except OSError as error:
            raise UserError(f"The map {path} cannot be read: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError):
            features = []
        if not (features := [feature for feature in features if feature[1]]):
            raise UserError(f"The map {path} is no GeoJSON FeatureCollection of polygons.")
        return cls(path, features)

    def of(self, names: Mapping[str, str]) -> dict[str, list[Polygon]]:
        """By code, for the regions that the best-fitting property names by code or by name."""
        spellings = [
            (text, geo)
            for geo, name in names.items()
            for text in {geo.casefold(), geo.partition("-")[2].casefold(), name.casefold()}
            if text
        ]
        uses = Counter(text for text, _ in spellings)
        geos = {text: geo for text, geo in spellings if uses[text] == 1}

        def named(value: object) -> str | None:
            text = str(value).casefold()
            # ISO 3166-2 has DE-BY for DEU-BY, and a number has lost its leading zero.
            return geos.get(text) or geos.get(text.partition("-")[2]) or geos.get(f"0{text}")

        def outlines(key: str) -> dict[str, list[Polygon]]:
            found: dict[str, list[Polygon]] = {}
            for properties, polygons in self.features:
                if geo := named(properties.get(key)):
                    found.setdefault(geo, []).extend(polygons)
            return found

        keys = dict.fromkeys(key for properties, _ in self.features for key in properties)
        if not (best := max(map(outlines, keys), key=len)):
            geo, name = next(iter(names.items()))
            raise UserError(
                f"No property in the map {self.path} has the regions' codes or names, such as "
                f"{geo} or {name}. It has: {', '.join(keys)}."
            )
        return _on_grid(best)


def _polygons(geometry: Mapping[str, Any]) -> list[Polygon]:
    given = geometry["coordinates"]
    polygons = [
        [[[float(x), float(y)] for x, y, *_ in ring] for ring in polygon if ring]
        for polygon in ([given] if geometry["type"] == "Polygon" else given)
    ]
    if not all(math.isfinite(x + y) for own in polygons for ring in own for x, y in ring):
        raise ValueError
    return [polygon for polygon in polygons if polygon]


def _on_grid(outlines: Mapping[str, list[Polygon]]) -> dict[str, list[Polygon]]:
    """Flat and rounded, which keeps the page small however fine the file is."""
    rings = [ring for polygons in outlines.values() for polygon in polygons for ring in polygon]
    xs, ys = ([point[axis] for ring in rings for point in ring] for axis in (0, 1))
    is_degrees = max(map(abs, ys)) <= 90 and max(map(abs, xs)) <= 360
    turn = 360 if is_degrees and max(xs) - min(xs) > 300 else math.inf  # across the date line
    xs = [x % turn if turn == 360 else x for x in xs]
    squeeze = math.cos(math.radians((min(ys) + max(ys)) / 2)) if is_degrees else 1
    left, bottom = min(xs), min(ys)
    scale = GRID / (max((max(xs) - left) * squeeze, max(ys) - bottom) or 1)

    def rounded(ring: list[list[float]]) -> list[list[float]]:
        points = (
            [round(((x % turn if turn == 360 else x) - left) * squeeze * scale),
             round((y - bottom) * scale)]
            for x, y in ring
        )  # fmt: skip
        return [list(point) for point, _ in groupby(points)]

    return {
        geo: [list(map(rounded, polygon)) for polygon in polygons]
        for geo, polygons in outlines.items()
    }
