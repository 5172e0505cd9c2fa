"""CDC's other downloads, County Health Rankings, and publishers' caveats, in small files with made-up figures."""

import io
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader
from support import write

import decide

SUDORS = [
    ["Jurisdiction", "year", "alldrug_deaths", "alldrug_rate", "opioids_deaths", "jan_deaths", "naloxone_deaths"],
    ["Utah", 2022, 600, 18.5, 9999, 50, 120],
    ["Utah", 2023, 640, 19.1, 480, 55, 130],
    ["Overall", 2023, 5000, 20.0, 4000, 400, 900],
]
RANKINGS = [
    ["", "", "", "Drug Overdose Deaths", ""],
    ["FIPS", "State", "County", "# Drug Overdose Deaths", "Drug Overdose Mortality Rate"],
    [49000, "Utah", "", 2011, 20.5],
    [49901, "Utah", "Elm", 450, 22],
    [49903, "Utah", "Oak", "", ""],
]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def as_workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content", [as_csv(SUDORS), as_workbook(Notes=[["Year", "Deaths"], [2020, 1]], Data=SUDORS)], ids=["csv", "xlsx"]
)
def test_sudors(read, content):
    found = read(content, place="UT")
    assert found.figures("measure", "value") == [
        ("opioid_deaths", None),
        ("opioid_deaths", 480),
        ("overdose_deaths", 600),
        ("overdose_deaths", 640),
    ]
    assert "unintentional" in found.said("subgroup")
    assert '"naloxone_deaths"' in found.said("not-read")


def test_dose_keeps_visits_stays_and_pooled_years_apart(read):
    counties = """jurisdiction,county,fips,year,dataset,count_alldrug,population,rate_alldrug,type
UT,Elm County,49901,2022,ED,300,100000,300,1 year
UT,Elm County,49901,2022,HOSP,suppressed,100000,.,1 year
UT,Elm County,49901,2018-2022,ED,1400,.,280,5 year
"""
    assert read(counties, place="Elm").figures("measure", "value", "high") == [
        ("overdose_ed_visits", 300, None),
        ("overdose_hospitalizations", None, 9),
    ]
    states = "jurisdiction,year,month,sex,dataset,count_alldrug,count_opioid\nUT,2022,all,Total,ED,900,400\nUT,2022,all,F,ED,400,150\nUT,2022,1,Total,ED,70,30"
    assert read(states, annual=True).figures("measure", "value") == [
        ("opioid_ed_visits", 400),
        ("overdose_ed_visits", 900),
    ]


def test_nchs_drug_poisoning(read):
    states = """State,Year,Sex,Age Group,Race and Hispanic Origin,Deaths,Population,State Crude Rate in Range,Unit
Utah,2016,Both Sexes,All Ages,All Races-All Origins,600,3000000,18-20,"per 100,000 population"
Utah,2016,Male,All Ages,All Races-All Origins,350,1500000,,"per 100,000 population"
"""
    assert read(states).figures("measure", "value", "population") == [("overdose_deaths", 600, 3e6)]
    modeled = read(
        'FIPS,Year,State,Population,Model-based Death Rate,Standard Deviation,County\n49901,2016,Utah,"250,000",20.4,1.1,"Elm County, UT"'
    )
    assert modeled.figures("place_code", "value") == [("49901", 51)]
    assert "modeled rates" in modeled.said("from-rates")
    with pytest.raises(decide.InputError, match="rates, not counts"):
        read(
            'FIPS,Year,State,County,Population,"Estimated Age-adjusted Death Rate, 16 Categories (in ranges)"\n49901,2015,Utah,"Elm County, UT",250000,12.1-14'
        )


def test_mapping_injury(read):
    text = """GEOID,NAME,ST_NAME,Intent,Period,Count,Rate,TTM_Date_Range
49901,Elm County,Utah,Drug_OD,2023,80,30.0,
49901,Elm County,Utah,Drug_OD,2024,1-9,-999,
49901,Elm County,Utah,Drug_OD,TTM,60,22.0,"July, 2024 to June, 2025"
49901,Elm County,Utah,FA_Deaths,2023,35,13.0,
"""
    assert read(text, place="Elm County, UT", annual=True).figures("period", "value", "status") == [
        ("2023", 80, "observed"),
        ("2024", None, "suppressed"),
        ("2024-07-01 to 2025-06-30", 60, "provisional"),
    ]
    assert read(text.replace("July, 2024 to June, 2025", "January, 2023 to December, 2023")).figures("value") == [
        80,
        None,
    ]


def test_provisional_counts_by_drug(read):
    text = """death_year,death_month,jurisdiction_occurrence,drug_involved,time_period,drug_overdose_deaths
2023,11,Region 8,Fentanyl,12 month-ending,911
2023,11,Region 8,Xylazine,12 month-ending,41
2023,12,Region 8,Fentanyl,12 month-ending,912
2023,12,Region 8,Xylazine,12 month-ending,42"""
    found = read(text, annual=True)
    assert found.figures("place", "measure", "value") == [
        ("Region 8", "synthetic_opioid_deaths", 912),
        ("Region 8", "xylazine_deaths", 42),
    ]
    assert "occurrence" in found.codes


def test_county_health_rankings_are_three_years_of_deaths(read):
    with pytest.raises(decide.InputError, match=r"450 overdose_deaths for Elm, UT, but not the period.*three years"):
        read(as_csv(RANKINGS), place="Elm")
    with pytest.raises(decide.InputError, match="three years or more"):
        read(as_csv(RANKINGS), period="2022")
    book = as_workbook(Data=RANKINGS, Sources=[["Measure", "Years"], ["Drug Overdose Deaths*", "2019-2021"]])
    for found in (read(as_csv(RANKINGS), period="2019-2021"), read(book)):
        assert found.figures("place", "value", "high", "years") == [
            ("Elm, UT", 450, None, 3),
            ("Oak, UT", None, 9, 3),
            ("Utah", 2011, None, 3),
        ]
    analytic = """5-digit FIPS Code,State Abbreviation,Name,Release Year,Drug Overdose Deaths raw value,Drug Overdose Deaths numerator,Drug Overdose Deaths denominator
fipscode,state,county,year,v138_rawvalue,v138_numerator,v138_denominator
49901,UT,Elm County,2024,25,450,1800000
"""
    assert read(analytic, period="2019-2021").figures("value", "years", "population") == [(450, 3, 600_000)]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("fipscode,county,v138_numerator,v138_denominator\n49901,Elm,450,1800000", "Elm, UT"),
        ("fipscode,v138_numerator,v138_denominator\n49901,450,1800000", "49901, UT"),
        ("fipscode,v138_numerator,v138_denominator\n49000,450,1800000", "Utah"),
    ],
)
def test_county_health_rankings_without_the_columns_of_names_go_by_the_code(read, text, name):
    assert read(text, period="2019-2021").figures("place", "value") == [(name, 450)]


def provisional(query_date, place="Residence State"):
    """A provisional WONDER export for Utah that was made on this date. `place` is the heading of its grouping."""
    rows = [
        ',"Utah","49","2022","2022",600',
        ',"Utah","49","2023","2023",620',
        ',"Utah","49","2024 (provisional)","2024",480',
    ]
    footer = [
        "---",
        "Dataset: Provisional Mortality Statistics, 2018 through Last Week",
        "Query Parameters:",
        "UCD - ICD-10 Codes: X40-X44; X60-X64; X85; Y10-Y14",
        f"Group By: {place}; Year",
        "---",
        f"Query Date: {query_date} 4:55:30 PM",
    ]
    header = f"Notes,{place},{place} Code,Year,Year Code,Deaths"
    quoted_footer = [f'"{line}"' for line in footer]
    return "\n".join([header, *rows, *quoted_footer])


def test_a_year_inside_the_reporting_lag_is_partial(read):
    assert read(provisional("Apr 21, 2025")).figures("status") == ["observed", "observed", "partial"]
    assert read(provisional("Aug 1, 2025")).figures("status") == ["observed", "observed", "provisional"]


@pytest.mark.usefixtures("few_draws")
def test_publishers_caveats_reach_page_one(cli):
    write("w.csv", provisional("Apr 21, 2025", "Occurrence State"))
    assert cli("plan", "w.csv", "--budget", "1M").code == 0
    page = " ".join(PdfReader(Path("plan/report.pdf")).pages[0].extract_text().split())
    assert "about six months to be reported" in page
    assert "where they happened" in page
    assert decide.load("plan/problem.toml").fit.tables["fit"].observed.tolist() == [600, 620]


def test_an_absent_county_is_explained_and_no_neighbor_is_offered(read):
    text = provisional("Aug 1, 2025", "County").replace('"Utah","49"', '"Wayne County, UT","49055"')
    with pytest.raises(decide.InputError, match=r"leaves out small counts.*Show Suppressed") as error:
        read(text, place="Wayne County, OH")
    assert "Did you mean" not in str(error.value)


def test_predicted_values_are_told(read):
    header = "State,Year,Month,Period,Indicator,Data Value,Predicted Value"
    found = read(f"{header}\nUT,2024,June,12 month-ending,Number of Drug Overdose Deaths,600,655")
    assert found.figures("value") == [600]
    assert "predicts 655" in found.said("undercount")
    assert "occurrence" in found.codes


def test_canadas_newest_years_are_preliminary_and_a_bad_cell_is_its_own_provinces(read):
    rows = [("Yukon", 2019, 30), ("Yukon", 2020, 40), ("Nunavut", 2020, -3), ("Alberta", 2020, "lots")]
    text = "Substance,Source,Specific_Measure,Region,Year_Quarter,Unit,Value\n"
    text += "".join(f"Opioids,Deaths,Overall numbers,{region},{year},Number,{x}\n" for region, year, x in rows)
    found = read(text, place="Yukon")
    assert found.figures("value", "status") == [(30, "observed"), (40, "provisional")]
    assert "2019 and 2020 are preliminary" in found.said("preliminary")
    assert read(text, place="Nunavut").figures("status") == ["missing"]
    with pytest.raises(decide.InputError, match='line 5, column "Value"'):
        read(text, place="Alberta")
