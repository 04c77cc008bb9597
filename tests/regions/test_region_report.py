"""The regions in a report."""

import json
import re

import pytest
import vl_convert

from cohortcast import UserError
from cohortcast.warehouse.report.charts.region_map import region_map
from cohortcast.warehouse.report.shapes import Shapes


def write_map(path, **properties):
    """A square for each value of the properties, side by side at 60 degrees north."""
    features = [
        {
            "properties": dict(zip(properties, values, strict=True)),
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x, 59.5], [x + 2, 59.5], [x + 2, 60.5], [x, 60.5], [x, 59.5]]],
            },
        }
        for x, values in zip(range(0, 99, 2), zip(*properties.values(), strict=True), strict=False)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


@pytest.mark.long
def test_a_report_has_a_table_a_fan_a_pyramid_and_a_map(stored, tmp_path):
    shapes = write_map(tmp_path / "map.json", label=["Capital", "Coast", "Highlands", "Plains"])
    stored.report("split", tmp_path / "page.html", geojson=shapes)
    page = (tmp_path / "page.html").read_text()
    figures = json.loads(re.search(r'id="charts">(.*?)</script>', page)[1])["figures"]
    own = {one["heading"][0].partition(":")[0]: one for one in figures}
    assert own["Change of the population"]["columns"]["region"][2] == "Highlands"
    assert "The map has no outline for University Town." in page
    last = stored.run("split").region_quantiles("population").filter(year=2037, name="Highlands")
    assert f"{last['median'].item():,.0f}<small>" in page
    fans = own["Population of a region"]
    assert fans["control"]["options"][2] == "Highlands"
    drawn = zip(*(fans["columns"][name] for name in ("frame", "x", "y")), strict=True)
    assert (2, 2037, round(last["median"].item())) in drawn
    assert set(own["Pyramid of a region"]["columns"]["frame"]) == set(range(5))


@pytest.mark.parametrize("values", [["01001", "BY"], [1001, "DE-BY"], ["flensburg", "DEU-BY"]])
def test_outlines_are_found_by_code_or_name_and_keep_their_shape(tmp_path, values):
    shapes = Shapes.read(write_map(tmp_path / "map.json", kind=["x", "BY"], key=values))
    outlines = shapes.of({"DEU-01001": "Flensburg", "DEU-BY": "Bavaria"})
    assert outlines["DEU-BY"] == [[[[500, 0], [1000, 0], [1000, 500], [500, 500], [500, 0]]]]


def test_the_map_is_drawn_to_fit_with_north_up():
    rows = [{"region": "A", "change": 1, "outline": [[[[0, 0], [10, 0], [0, 10], [0, 0]]]]}]
    params = [{"name": "limit", "value": 1}, {"name": "number", "value": {"decimals": 0}}]
    page = {"width": 100, "height": 100, "params": params, "datasets": {"rows": rows}}
    assert 'd="M0,100L100,100L0,0Z"' in vl_convert.vegalite_to_svg(region_map().to_dict() | page)


def test_a_map_that_cannot_be_drawn_is_refused(stored, tmp_path):
    path, page = tmp_path / "map.json", tmp_path / "page.html"
    with pytest.raises(UserError, match="cannot be read"):
        stored.report("split", page, geojson=path)
    path.write_text('{"type": "Topology"}')
    with pytest.raises(UserError, match="no GeoJSON"):
        stored.report("split", page, geojson=path)
    with pytest.raises(UserError, match="It has: id, label"):
        Shapes.read(write_map(path, label=["Elsewhere"])).of({"DEU-BY": "Bavaria"})
    with pytest.raises(UserError, match="needs a run that was simulated with"):
        stored.report("alone", page, geojson=path)
    assert not page.exists()
