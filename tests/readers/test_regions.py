"""Districts, NUTS regions, and the tables in which a user declares regions."""

import pytest

from cohortcast.warehouse.errors import UserError
from readers import samples

REGIONS = "select area, parent, name, series from raw.regions order by all"
DISTRICTS = f"""\
GENESIS-Tabelle: 12411-02-03-4
Bevölkerung nach Altersgruppen - regionale Tiefe: Kreise;;;
Bevölkerungsstand (Anzahl);;;
Stichtag: 31.12.2019;;;
;;;männlich
DG;Deutschland;unter 3 Jahre;90
02;  Hamburg;unter 3 Jahre;20
031;    Braunschweig, Stat. Region;unter 3 Jahre;7
03152;      Göttingen, Landkreis;unter 3 Jahre;-
03159;      Göttingen, Landkreis;unter 3 Jahre;7
{samples.GENESIS_FOOTER}"""


def nuts(*areas: tuple[str, int]) -> str:
    rows = (f"ESTAT:DEMO_R_D2JAN(1.0),F,Y1,{area},2020,{value}\n" for area, value in areas)
    return "DATAFLOW,sex,age,geo,TIME_PERIOD,OBS_VALUE\n" + "".join(rows)


def test_districts_lie_in_their_states_and_a_city_state_is_one(raw):
    raw.load("t.csv", DISTRICTS)
    assert raw.values("destatis", "area") == {
        ("DEU",): 90,
        ("DEU-HH",): 20,
        ("DEU-02000",): 20,
        ("DEU-03159",): 7,
    }
    assert raw.rows(REGIONS) == [
        ("DEU-02000", "DEU-HH", "Hamburg", "district"),
        ("DEU-03159", "DEU-NI", "Göttingen, Landkreis", "district"),
    ]


def test_a_flat_file_has_the_keys_of_its_districts(raw):
    row = ("2020-12-31", "Kiel", "1-Jährige", 5, "Anzahl", "Bevölkerungsstand")
    raw.load(
        "t.csv", samples.flat_file(12411, ["Kreise", "Alter"], [row]).replace("A;K", "01002;K")
    )
    assert raw.rows(REGIONS) == [("DEU-01002", "DEU-SH", "Kiel", "district")]
    assert raw.values("destatis", "area") == {("DEU-01002",): 5}


def test_nuts_codes_nest_and_never_pass_for_other_areas(raw):
    raw.load("t.csv", nuts(("DE:Germany", 9), ("DEE0:Sachsen-Anhalt", 2), ("DEXX:Unknown", 1)))
    assert raw.values("eurostat", "area") == {("DE",): 9, ("DEU-DEE0",): 2}
    assert raw.rows(REGIONS) == [
        ("DEU-DEE", "DEU", None, "nuts1"),
        ("DEU-DEE0", "DEU-DEE", "Sachsen-Anhalt", "nuts2"),
    ]


@pytest.mark.parametrize(("whole", "regions"), [(9, ["PRT-Centro", "PRT-Norte"]), (20, [])])
def test_names_without_codes_must_add_up_to_their_country(raw, whole, regions):
    assert raw.load("t.csv", nuts(("Portugal", whole), ("Norte", 4), ("Centro (PT)", 5))).warnings
    assert [row[0] for row in raw.rows(REGIONS)] == regions


def test_a_user_declares_regions_and_predecessors(raw):
    raw.load("regions.csv", "geo,parent,name,division\nNorth,Sweden,The north,Zone\n")
    raw.load("reform.csv", "geo,predecessor,share\nNorth,Past,0.25\nNorth,Older,\n")
    assert raw.rows(REGIONS) == [("North", "SWE", "The north", "zone")]
    assert raw.values("predecessors", "predecessor") == {("Past",): 0.25, ("Older",): 1}


def test_moves_keep_their_origin(raw):
    header = "geo,origin,year,measure,value\n"
    moves = "A1,B1,2020,internal_migrants,3\nA1,C1,2020,internal_migrants,4\nA1,,2020,births,5\n"
    raw.load("t.csv", header + moves)
    assert raw.values("tidy", "origin") == {("B1",): 3, ("C1",): 4, (None,): 5}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("geo,parent\nNorth,SWE\nNorth,NOR\n", "line 3: 'North' is declared twice"),
        ("geo,parent\nNorth,North\n", "its own parent"),
        ("geo,predecessor\nNorth,Old\nSouth,Old\n", "add up to more than 1"),
    ],
)
def test_refusals(raw, content, message):
    with pytest.raises(UserError, match=message):
        raw.load("t.csv", content)


@pytest.mark.long
def test_real_regions_add_up_to_their_published_totals(raw, real_data):
    raw.load_paths(real_data / "tables/12411-0017.csv")
    totals = dict(raw.rows("select area, value from raw.destatis where age = 'all'"))
    assert totals["DEU-01001"] == 91_113 and sum(totals.values()) == 83_237_124
    raw.load_paths(real_data / "regions/eurostat/demo_r_d2jan_1_Data.csv.gz")
    regions = "area like 'PRT-%' and year = 2019 and sex != 'all' and age != 'all'"
    assert raw.rows(f"select sum(value) from raw.eurostat where {regions}") == [(10_276_617,)]
