"""Made-up files in the publishers' layouts. The GENESIS and Eurostat ones agree in their values."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence

import xlsxwriter


def workbook(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"nan_inf_to_errors": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def zipped(members: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def cells(text: str, separator: str = ";") -> list[list[object]]:
    """A text's rows as a spreadsheet holds them, whole numbers as numbers."""
    return [
        [int(cell) if cell.isdigit() else cell for cell in line.split(separator)]
        for line in text.splitlines()
    ]


TIDY_COLUMNS = ("geo", "year", "measure", "sex", "age", "nationality", "value")
TIDY = """\
geo,year,measure,sex,age,nationality,value
NLD,2020,population,female,0,,81250
NLD,2020,population,male,15-19,,1204331
NLD,2020,population,male,85+,,950
NLD,2020,exposure,female,0,,81100.5
NLD,2020,asfr,,30,,0.1275
NLD,2020,net_migrants,female,20,foreign,-1320
Süd,2021,inflation,,,,0.021
"""

PROJECTIONS = """\
geo,projection,year,indicator,value
NLD,"Office, high",2030,population,18500000
NLD,"Office, high",2030,tfr,1.75
"""

HMD_DEATHS = """\
Sweden, Deaths (period 1x1), \tLast modified: 12 May 2022;  Methods Protocol: v6 (2017)

  Year          Age             Female            Male           Total
  2000           0              1150.00         1210.50         2360.50
  2000           1                12.00           15.00           27.00
  2000         110+                1.25            0.00            1.25
  2001           0              1140.00         1200.00         2340.00
  2001           1                11.00           14.00           25.00
  2001         110+                2.00            1.00            3.00
"""

HMD_LEXIS = """\
Iceland, Deaths (Lexis triangle), \tLast modified: 12 May 2022;  Methods Protocol: v6 (2017)

  Year   Age  Cohort   Female    Male   Total
  2000     0    2000    10.00   20.00   30.00
  2000     0    1999     1.00    2.00    3.00
  2000     1    1999     4.00    5.00    9.00
  2000     1    1998     3.00    3.00    6.00
  2000   109    1890     2.00    0.00    2.00
  2000   110+      .     5.00    1.00    6.00
"""

HFD_POOLED = """\
Period fertility rates by calendar year and age (Lexis squares, age in completed years (ACY))
Last modified: 03/05/2024
Code    Year    Age        ASFR
DEUTW   2000     12-    0.00001
DEUTW   2000     30     0.09000
DEUTW   2000     55+    0.00002
GBR_SCO 2000     12-    0.00000
GBR_SCO 2000     30     0.08000
GBR_SCO 2000     55+          .
"""

GENESIS_FOOTER = """\
__________
"Ab 2011: Ergebnisse auf einer
neuen Grundlage."
© Statistisches Bundesamt (Destatis), 2023
Stand: 15.08.2023 / 17:59:09
"""
# Year, sex, age: deaths. Both sexes have 1,300 deaths in 2020 and 1,420 in 2021.
DEATHS = {
    (2020, "male", "0"): 110,
    (2020, "male", "1"): 0,
    (2020, "male", "2+"): 1190,
    (2020, "female", "0"): 90,
    (2020, "female", "1"): 7,
    (2020, "female", "2+"): 1203,
    (2021, "male", "0"): 120,
    (2021, "male", "1"): 9,
    (2021, "male", "2+"): 1291,
    (2021, "female", "0"): 95,
    (2021, "female", "1"): 8,
    (2021, "female", "2+"): 1317,
}
DEATHS_TITLE = """\
GENESIS-Tabelle: 12613-0003
Gestorbene: Deutschland, Jahre, Geschlecht, Altersjahre;;;
Statistik der Sterbefälle;;;
Deutschland;;;
Gestorbene (Anzahl);;;
"""
GENESIS_YEARS_ACROSS = f"""{DEATHS_TITLE}\
;;2020;2021
männlich;unter 1 Jahr;110;120
männlich;1-Jährige;-;9
männlich;2 Jahre und mehr;1190;1291
weiblich;unter 1 Jahr;90;95
weiblich;1-Jährige;7;8
weiblich;2 Jahre und mehr;1203;1317
{GENESIS_FOOTER}"""
GENESIS_AGES_ACROSS = f"""{DEATHS_TITLE}\
;;Altersjahre;Altersjahre;Altersjahre
;;unter 1 Jahr;1-Jährige;2 Jahre und mehr
2020;männlich;110;-;1190
;weiblich;90;7;1203
2021;männlich;120;9;1291
;weiblich;95;8;1317
{GENESIS_FOOTER}"""
GENESIS_NESTED_SECTIONS = f"""\
Tabelle: 12613-0003
Gestorbene: Deutschland, Jahre, Geschlecht, Altersjahre;;
Statistik der Sterbefälle;;
Deutschland;;
;Gestorbene;
;Anzahl;Anzahl
2020;;
männlich;;
unter 1 Jahr;110;e
1-Jährige;-;
2 Jahre und mehr;1190;e
weiblich;;
unter 1 Jahr;90;e
1-Jährige;7;e
2 Jahre und mehr;1203;e
2021;;
männlich;;
unter 1 Jahr;120;p
1-Jährige;9;p
2 Jahre und mehr;1291;p
weiblich;;
unter 1 Jahr;95;p
1-Jährige;8;p
2 Jahre und mehr;1317;p
{GENESIS_FOOTER}"""
GENESIS_ENGLISH = """\
GENESIS-Table: 12613-0003
Deaths: Germany, years, sex, age;;;;
Statistics of deaths;;;;
Germany;;;;
Deaths (number);;;;
;2020;;2021;
;Male;Female;Male;Female
under 1 year;110;90;120;95
1 year;-;7;9;8
2 years and over;1190;1203;1291;1317
__________
© Federal Statistical Office, Wiesbaden 2023
created: 2023-08-15 / 17:59:09
"""
GENESIS_SHEET = """\
Gestorbene: Deutschland, Jahre, Geschlecht, Altersjahre
Statistik der Sterbefälle
Deutschland
Gestorbene (Anzahl)
Geschlecht Altersjahre;;Jahr
;;2020;2021
männlich;unter 1 Jahr;110;120
;1-Jährige;-;9
;2 Jahre und mehr;1190;1291
weiblich;unter 1 Jahr;90;95
;1-Jährige;7;8
;2 Jahre und mehr;1203;1317
______________
© Statistisches Bundesamt (Destatis), 2023 | Stand: 15.08.2023 / 17:59:09
"""
GERMAN = {
    "male": "männlich",
    "female": "weiblich",
    "0": "unter 1 Jahr",
    "1": "1-Jährige",
    "2+": "2 Jahre und mehr",
}


def flat_file(statistic: int, variables: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A row is the time, a label per variable, the value, its unit and the measure."""
    fields = ("code", "label", "attribute_code", "attribute_label")
    slots = [f"{n}_variable_{field}" for n in range(1, len(variables) + 2) for field in fields]
    lines = [
        f"statistics_code;statistics_label;time_code;time_label;time;{';'.join(slots)};"
        "value;value_unit;value_variable_code;value_variable_label"
    ]
    for time, *members, value, unit, measure in rows:
        pairs = zip(variables, members, strict=True)
        described = "".join(f"V;{variable};A;{member};" for variable, member in pairs)
        lines.append(
            f"{statistic};Statistik;JAHR;Jahr;{time};DINSG;Deutschland insgesamt;DG;Deutschland;"
            f"{described}{value};{unit};M;{measure}"
        )
    return "\n".join(lines) + "\n"


GENESIS_FLAT = flat_file(
    12613,
    ["Altersjahre", "Geschlecht"],
    (
        (year, GERMAN[age], GERMAN[sex], value or "-", "Anzahl", "Gestorbene")
        for (year, sex, age), value in DEATHS.items()
    ),
)
GENESIS_OLD_FLAT = (
    "Statistik_Code;Statistik_Label;Zeit_Code;Zeit_Label;Zeit;"
    + "".join(
        f"{n}_Merkmal_Code;{n}_Merkmal_Label;{n}_Auspraegung_Code;{n}_Auspraegung_Label;"
        for n in (1, 2, 3)
    )
    + "BEV002__Gestorbene__Anzahl;BEV002__Gestorbene__q\n"
    + "".join(
        f"12613;Statistik;JAHR;Jahr;{year};DINSG;Deutschland insgesamt;DG;Deutschland;GES;"
        f"Geschlecht;G;{GERMAN[sex]};ALT100;Altersjahre;A;{GERMAN[age]};{value or '-'};e\n"
        for (year, sex, age), value in DEATHS.items()
    )
)

# Year, sex, age: Dutch deaths. The open class starts at 100 in 2020 and at 99 in 2021.
DUTCH_DEATHS = {
    (2020, "female", "0"): 310,
    (2020, "female", "98"): 1450,
    (2020, "female", "99"): 1020,
    (2020, "female", "100+"): 900,
    (2021, "female", "0"): 305,
    (2021, "female", "98"): 1500,
    (2021, "female", "99+"): 2010,
}
_AGES = {
    "Y_LT1": ("Less than 1 year", 310, 305),
    "Y98": ("98 years", 1450, 1500),
    "Y99": ("99 years", 1020, ":"),
    "Y_OPEN": ("Open-ended age class", 900, 2010),
}
_LONG = [
    (code, label, year, value)
    for code, (label, *values) in _AGES.items()
    for year, value in zip((2020, 2021), values, strict=True)
    if value != ":"
]
EUROSTAT_TSV = "freq,unit,sex,age,geo\\TIME_PERIOD\t2020 \t2021 \n" + "".join(
    f"A,NR,F,{code},NL\t{first} \t{second} p\n" for code, (_, first, second) in _AGES.items()
)
EUROSTAT_OLD_TSV = "unit,sex,age,geo\\time\t2021 \t2020 \n" + "".join(
    f"NR,F,{code},NL\t{second} \t{first} b\n" for code, (_, first, second) in _AGES.items()
)
_SDMX = "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS\n"
_FLOW = "ESTAT:DEMO_MAGEC(1.0),29/05/26 23:00:00"
EUROSTAT_SDMX = _SDMX + "".join(
    f"{_FLOW},A,NR,F,{code},NL,{year},{value},,\n" for code, _, year, value in _LONG
)
EUROSTAT_SDMX_LABELS = _SDMX + "".join(
    f"{_FLOW},Annual,Number,Females,{label},Netherlands,{year},{value},,\n"
    for _, label, year, value in _LONG
)
EUROSTAT_SDMX_BOTH = _SDMX + "".join(
    f"{_FLOW},A:Annual,NR:Number,F:Females,{code}:{label},NL:Netherlands,{year},{value},,\n"
    for code, label, year, value in _LONG
)
EUROSTAT_SDMX_2 = (
    "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,freq,Time frequency,unit,Unit of measure,sex,Sex,age,"
    "Age class,geo,Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,Observation value,"
    "OBS_FLAG,Observation status (Flag)\n"
) + "".join(
    'dataflow,ESTAT:DEMO_MAGEC(1.0),"Deaths, by age",A,Annual,NR,Number,F,Females,'
    f"{code},{label},NL,Netherlands,{year},,{value},,,\n"
    for code, label, year, value in _LONG
)
EUROSTAT_EXPLORER = '"TIME","GEO","AGE","SEX","UNIT","Value","Flag and Footnotes"\n' + "".join(
    f'"{year}","Netherlands","{label}","Females","Number","{value:,}",""\n'
    for _, label, year, value in _LONG
)


def eurostat_browser_workbook() -> bytes:
    """A sheet per age, with a column of flags after each year."""
    sheets = {
        f"Sheet {number}": [
            ["Data extracted on 01/06/2026 10:00:00 from [ESTAT]"],
            ["Dataset: ", "Deaths by age and sex [demo_magec__custom_12]"],
            ["Last updated: ", "29/05/2026 23:00"],
            [],
            ["Time frequency", "", "Annual"],
            ["Unit of measure", "", "Number"],
            ["Sex", "", "Females"],
            ["Age class", "", label],
            [],
            ["TIME", "2020", "", "2021", ""],
            ["GEO (Labels)"],
            ["European Union - 27 countries (from 2020)", 9999, "e", ":", ""],
            ["Netherlands", first, "", second, "p"],
            [],
            ["Special value"],
            [":", "not available"],
            ["Available flags:"],
            ["p", "provisional"],
        ]
        for number, (label, first, second) in enumerate(_AGES.values(), start=1)
    }
    return workbook({"Summary": [["Deaths by age and sex [demo_magec]"]], **sheets})


def eurostat_explorer_workbook() -> bytes:
    """A block per year on one sheet."""
    rows = [["Deaths by age and sex [demo_magec]"], [], ["Last update", "29.05.26"], []]
    for position, year in enumerate(("2020", "2021"), start=1):
        rows += [["SEX", "Females"], ["TIME", year], ["UNIT", "Number"], []]
        rows += [["GEO/AGE", *(entry[0] for entry in _AGES.values())]]
        rows += [["Netherlands", *(entry[position] for entry in _AGES.values())], []]
        rows += [["Special value:"], [":", "not available"], []]
    return workbook({"Data": rows})


WPP_KEYS = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,"
    "VarID,Variant,Time"
)
WPP_BY_AGE = f"{WPP_KEYS},MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan"
KENYA = "9,404,,KEN,KE,404,4,Country/Area,910,Kenya,2,Medium"
WPP_POPULATION = f"""\
{WPP_BY_AGE},PopMale,PopFemale,PopTotal
1,900,,,,1,1,World,0,World,2,Medium,2023,2023,0,0,1,70000.5,66000.5,136001
1,900,,,,1,1,World,0,World,2,Medium,2023,2023,100+,100,-1,100,400,500
{KENYA},2023,2023,0,0,1,730.125,720.5,1450.625
{KENYA},2023,2023,100+,100,-1,0.012,0.25,0.262
{KENYA},2024,2024,0,0,1,740,730,1470
{KENYA},2024,2024,100+,100,-1,0.013,0.26,0.273
7,516,,NAM,NA,516,4,Country/Area,913,"Namibia, Republic of",2,Medium,2023,2023,0,0,1,35,34,69
7,516,,NAM,NA,516,4,Country/Area,913,"Namibia, Republic of",2,Medium,2023,2023,100+,100,-1,0,0.1,0.1
"""

OECD_DATA = """\
"LOCATION","INDICATOR","SUBJECT","MEASURE","FREQUENCY","TIME","Value","Flag Codes"
"DEU","GDPHRWKD","TOT","USD","A","2000",50.5,
"DEU","GDPHRWKD","TOT","USD","A","2001",51.51,"E"
"DEU","GDPHRWKD","TOT","IDX2015","A","2001",90.1,
"OECD","GDPHRWKD","TOT","USD","A","2001",40.25,
"""
OECD_EXPLORER = """\
DATAFLOW,REF_AREA,FREQ,MEASURE,ACTIVITY,UNIT_MEASURE,PRICE_BASE,TRANSFORMATION,TIME_PERIOD,OBS_VALUE
OECD.SDD.TPS:DSD_PDB@DF_PDB(2.0),DEU,A,GDPHRS,_T,USD_PPP_H,V,N,2000,33.3
OECD.SDD.TPS:DSD_PDB@DF_PDB(2.0),DEU,A,GDPHRS,_T,USD_PPP_H,LR,N,2000,50.5
OECD.SDD.TPS:DSD_PDB@DF_PDB(2.0),DEU,A,GDPHRS,_T,USD_PPP_H,LR,N,2001,51.51
OECD.SDD.TPS:DSD_PDB@DF_PDB(2.0),DEU,A,GDPHRS,_T,USD_PPP_H,LR,GY,2001,2
"""

GENESIS_LAYOUTS: dict[str, str | bytes] = {
    "years_across.csv": GENESIS_YEARS_ACROSS,
    "ages_across.csv": GENESIS_AGES_ACROSS,
    "nested_sections.csv": GENESIS_NESTED_SECTIONS,
    "english.csv": GENESIS_ENGLISH,
    "flat.csv": GENESIS_FLAT,
    "old_flat.csv": GENESIS_OLD_FLAT,
    "sheet.xlsx": workbook({"12613-0003": cells(GENESIS_SHEET)}),
}
EUROSTAT_LAYOUTS: dict[str, str | bytes] = {
    "estat_demo_magec.tsv": EUROSTAT_TSV,
    "demo_magec.tsv": EUROSTAT_OLD_TSV,
    "sdmx.csv": EUROSTAT_SDMX,
    "sdmx_labels.csv": EUROSTAT_SDMX_LABELS,
    "sdmx_both.csv": EUROSTAT_SDMX_BOTH,
    "sdmx_2.csv": EUROSTAT_SDMX_2,
    "demo_magec_1_Data.csv": EUROSTAT_EXPLORER,
    "browser.xlsx": eurostat_browser_workbook(),
    "explorer.xlsx": eurostat_explorer_workbook(),
}
ALL: dict[str, str | bytes] = {
    "tidy.csv": TIDY,
    "tidy.xlsx": workbook({"Data": cells(TIDY, ",")}),
    "projections.csv": PROJECTIONS,
    "Deaths_1x1.txt": HMD_DEATHS,
    "Deaths_lexis.txt": HMD_LEXIS,
    "asfrRR.txt": HFD_POOLED,
    "WPP2024_Population1JanuaryBySingleAgeSex.csv": WPP_POPULATION,
    "oecd_data.csv": OECD_DATA,
    "oecd_explorer.csv": OECD_EXPLORER,
    **GENESIS_LAYOUTS,
    **EUROSTAT_LAYOUTS,
}
