"""The deaths of samples.DEATHS, as made-up tables in the manners of many offices and programs."""

import io
import json
from collections.abc import Mapping, Sequence
from xml.sax.saxutils import escape

import polars as pl

from readers.samples import DEATHS, cells, workbook, zipped

YEARS, SEXES, AGES = (2020, 2021), ("male", "female"), ("0", "1", "2+")


def long(header: str, row: str, sexes: str = "male|female", ages: str = "0|1|2+") -> str:
    """A row per value. `row` may name the year, sex, age, value and the row's number, n."""
    sex_of = dict(zip(SEXES, sexes.split("|"), strict=True))
    age_of = dict(zip(AGES, ages.split("|"), strict=True))
    rows = (
        row.format(year=year, sex=sex_of[sex], age=age_of[age], value=value, n=n)
        for n, ((year, sex, age), value) in enumerate(DEATHS.items(), start=1)
    )
    return "\n".join([header, *rows, ""])


def ods(sheets: Mapping[str, Sequence[Sequence[object]]], repeats: tuple[int, int] = (1, 1)):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, int) else '"string"'
        return (
            f'<table:table-cell table:number-columns-repeated="{repeats[1]}" '
            f"office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"
        )

    def row(values):
        start = f'<table:table-row table:number-rows-repeated="{repeats[0]}">'
        return f"{start}{''.join(map(cell, values))}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}</table:table>'
        for name, rows in sheets.items()
    )
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": b"<manifest/>",
            "content.xml": content.encode(),
        }
    )


def parquet(frame: pl.DataFrame) -> bytes:
    content = io.BytesIO()
    frame.write_parquet(content)
    return content.getvalue()


def json_stat(causes: Sequence[str] = ()) -> dict:
    def dimension(label, members):
        codes = [f"c{index}" for index in range(len(members))]
        texts = dict(zip(codes, members, strict=True))
        return {"label": label, "category": {"index": codes, "label": texts}}

    dimensions = {
        "Tid": dimension("år", ["2020", "2021"]),
        "Kjonn": dimension("kjønn", ["Menn", "Kvinner"]),
        "Alder": dimension("alder", ["0 år", "1 år", "2 år eller eldre"]),
        "ContentsCode": dimension("statistikkvariabel", ["Døde"]),
        "Region": dimension("region", ["Norge"]),
    } | ({"Aarsak": dimension("dødsårsak", causes)} if causes else {})
    dimensions["ContentsCode"]["category"]["unit"] = {"c0": {"base": "personer"}}
    return {
        "class": "dataset",
        "label": "10325: Døde, etter kjønn, alder, statistikkvariabel og år",
        "id": list(dimensions),
        "role": {"time": ["Tid"], "metric": ["ContentsCode"]},
        "dimension": dimensions,
        "value": list(DEATHS.values()),
    }


PC_AXIS = """\
CHARSET="ANSI";
CODEPAGE="iso-8859-15";
LANGUAGES="fi","en";
TITLE="Kuolleet muuttujina Vuosi, "
"Sukupuoli ja Ikä";
TITLE[en]="Deaths by year, sex and age";
UNITS="lukumäärä";
NOTE="A note; with a semicolon = and more";
STUB="Vuosi","Sukupuoli";
HEADING="Ikä";
VALUES("Vuosi")="2020","2021";
VALUES("Sukupuoli")="Miehet","Naiset";
VALUES[en]("Sex")="Males","Females";
VALUES("Ikä")="0","1",
"2+";
TIMEVAL("Vuosi")=TLIST(A1),"2020","2021";
DATA=
110 "-" 1190
90 7 1203
120 9 1291
95 8 1317;
"""
YEARS_ACROSS = """\
"Deaths by sex, age and year, Norway"

" "," ","2020","2021"
"men","0 years",110,120
"men","1 year",0,9
"men","2+ years",1190,1291
"women","0 years",90,95
"women","1 year",7,8
"women","2+ years",1203,1317
"""
TWO_HEADER_ROWS = """\
Tableau 71 - Décès par sexe et âge;;;;;;
Norvège;;;;;;
Âge;2020;;;2021;;
;Hommes;Femmes;Ensemble;Hommes;Femmes;Ensemble
Moins d'1 an;110;90;200;120;95;215
1 an;0;7;7;9;8;17
2 ans ou plus;1 190;1 203;2 393;1 291;1 317;2 608
Total;1 300;1 300;2 600;1 420;1 420;2 840
Champ : France entière;;;;;;
Source : l'office, 2022;;;;;;
"""
MEN = "Age;2020;2021\n0;110;120\n1;0;9\n2+;1190;1291\n"
WOMEN = "Age;2020;2021\n0;90;95\n1;7;8\n2+;1203;1317\n"
AREA, BOTH = {"geo": "NOR"}, {"geo": "NOR", "measure": "deaths"}

# By name: the content, and the options for what it does not say.
TABLES = {
    "years_across.csv": (YEARS_ACROSS, {}),
    "two_header_rows.csv": (TWO_HEADER_ROWS, AREA),
    "merged.xlsx": (workbook({"T71": cells(TWO_HEADER_ROWS)}), AREA),
    "stacked.csv": (f"Deaths in Norway\nMales\n{MEN}\nFemales\n{WOMEN}", {}),
    "stacked_titles.csv": (f"Deaths, males\n{MEN}\nDeaths, females\n{WOMEN}", AREA),
    "sheets.xlsx": (workbook({"Men": cells(MEN), "Women": cells(WOMEN)}), BOTH),
    "sheets.ods": (ods({"M": cells(MEN), "F": cells(WOMEN)}), BOTH),
    "side_by_side.csv": (
        "Deaths,,,,,,\nMales,,,,Females,,\nAge,2020,2021,,Age,2020,2021\n0,110,120,,0,90,95\n"
        "1,0,9,,1,7,8\n2+,1190,1291,,2+,1203,1317\n",
        AREA,
    ),
    "notes_beside.csv": (
        "Deaths by age,,,,,,\n,Males 2020,Males 2021,Females 2020,Females 2021*,,Checked by us\n"
        "Under 1,110,120,90,95p,,\n1,-,9,7,8,,see the letter of 3 May\n"
        '2 and over,"1,190","1,291","1,203","1,317",,\n,,,,,,\n* provisional,,,,,,\n',
        AREA,
    ),
    "heads_with_totals.csv": (
        "Deaths;;\nSex and age;2020;2021\nTotal;2600;2840\n0;200;215\n1;7;17\n2+;2393;2608\n"
        "Males;1300;1420\n0;110;120\n1;0;9\n2+;1190;1291\n"
        "Females;1300;1420\n0;90;95\n1;7;8\n2+;1203;1317\n",
        AREA,
    ),
    "ages_across.csv": (
        "Country:,Norway\nUnit:,Number\nMeasure:,Deaths\n\nYear,Sex,All ages,0,1,2+\n"
        "2020,M,1300,110,0,1190\n,F,1300,90,7,1203\n2021,M,1420,120,9,1291\n,F,1420,95,8,1317\n",
        {},
    ),
    "centred_sections.csv": (
        "Defunciones por edad y sexo;;\nEdad;2020;2021\n;Hombres;\nMenores de 1 año;110;120\n"
        "1 año;0;9\n2 y más años;1.190;1.291\n;Mujeres;\nMenores de 1 año;90;95\n1 año;7;8\n"
        "2 y más años;1.203;1.317\n",
        AREA,
    ),
    "inside_headers.csv": (
        "Year,Age,Male_Deaths,FemaleDeaths,Sex ratio\n2020,0,110,90,1.2\n2020,1,0,7,0\n"
        "2020,2+,1190,1203,1\n2021,0,120,95,1.3\n2021,1,9,8,1.1\n2021,2+,1291,1317,1\n",
        AREA,
    ),
    "all_in_headers.csv": (
        "code,name,year,m_0,m_1,m_2+,f_0,f_1,f_2+\nNO,Norway,2020,110,0,1190,90,7,1203\n"
        "NO,Norway,2021,120,9,1291,95,8,1317\n",
        {"measure": "deaths"},
    ),
    "value_named_total.csv": (
        long("Sexo;Edad;Periodo;Total", "{sex};{age};{year};{value}", "H|M", "0|1|2 y más"),
        BOTH,
    ),
    "dutch.csv": (
        long(
            '"Geslacht";"Leeftijd";"Perioden";"Overledenen (aantal)"',
            '"{sex}";"{age}";"{year}";{value}',
            "Mannen|Vrouwen",
            "0 jaar|1 jaar|2 jaar of ouder",
        ),
        AREA,
    ),
    "sdmx.csv": (
        long(
            "DATAFLOW,REF_AREA,FREQ,SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MEASURE,OBS_STATUS",
            "X:DEATHS(1.0),NO,A,{sex},{age},{year},{value},NR,",
            "M|F",
            "Y0|Y1|Y_GE2",
        ),
        {"measure": "deaths"},
    ),
    "all_causes.csv": (
        long(
            "location,sex,age,cause,measure,metric,year,val,upper",
            "Norway,{sex},{age},All causes,Deaths,Number,{year},{value},9{n}",
        ),
        {},
    ),
    "own_names.csv": (
        long("jahrgang,wer,wie_alt,faelle", "{year},{sex},{age},{value}"),
        BOTH | {"column": ["year=jahrgang", "value=faelle"]},
    ),
    "age_bounds.csv": (
        long("year,sex,age_from,age_to,deaths", "{year},{sex},{age},{value}", ages="0,0|1,1|2,"),
        AREA,
    ),
    "pandas.csv": (long(",year,sex,age,deaths", "{n},{year}.0,{sex},{age},{value}.0"), AREA),
    "pandas_pivot.csv": (
        "year,2020,2020,2021,2021\nsex,male,female,male,female\nage,,,,\n0,110,90,120,95\n"
        "1,0,7,9,8\n2+,1190,1203,1291,1317\n",
        BOTH,
    ),
    "r_write_table.txt": (
        long('"year" "sex" "age group" "deaths"', '"{n}" {year} "{sex}" "{age}" {value}'),
        AREA,
    ),
    "r_names.csv": (
        '"","sex","age","X2020","X2021"\n"1","m","0",110,120\n"2","m","1",0,9\n'
        '"3","m","2+",1190,1291\n"4","f","0",90,95\n"5","f","1",7,8\n"6","f","2+",1203,1317\n',
        BOTH,
    ),
    "frame.parquet": (
        parquet(pl.read_csv(long("year,sex,age,deaths", "{year},{sex},{age},{value}").encode())),
        AREA,
    ),
    "json_stat.json": (json.dumps(json_stat()), {}),
    "pc_axis.px": (PC_AXIS.encode("iso-8859-15"), AREA),
}
