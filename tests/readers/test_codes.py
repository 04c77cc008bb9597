"""The seeds of areas and citizenships agree with each other and with the readers."""

from cohortcast.warehouse.areas import known_area
from cohortcast.warehouse.publishers.destatis import vocabulary
from cohortcast.warehouse.reading import citizenships, codes, labels


def test_every_area_is_found_by_its_code_and_every_alias_can_be_looked_up():
    areas, aliases = codes.seed("area_codes"), codes.seed("area_aliases")
    assert all(known_area(geo) == geo for geo in areas)
    assert set(aliases.values()) == areas.keys() >= vocabulary.AREAS.keys()
    assert all(alias == labels.folded(alias) for alias in aliases)


def test_every_citizenship_that_a_reader_can_give_has_a_group():
    countries = {geo for geo in codes.seed("area_codes") if len(geo) == 3}
    assert len(countries) == 250  # ISO 3166-1 and Kosovo
    others = {*citizenships.BROAD, *citizenships.OTHER_LABELS}
    assert codes.seed("citizenship_groups").keys() == countries | others


def test_the_eu_group_has_the_union_and_the_four_other_schengen_states():
    groups = codes.seed("citizenship_groups")
    territories = {"ALA", "GLP", "GUF", "MAF", "MTQ", "MYT", "REU"}
    members = {code for code, group in groups.items() if group == "eu"} - territories
    assert len(members) == 27 + 4 and {"CHE", "ISL", "LIE", "NOR"} < members
    assert groups["GBR"] == groups["TUR"] == "other_europe"
