"""A small WONDER export by county and year, with made-up figures, that leaves out small counts."""

ROWS = [
    ("Knox County, TN", "47093", 2021, 200),
    ("Knox County, TN", "47093", 2022, 220),
    ("Shelby County, TN", "47157", 2021, 280),
    ("Shelby County, TN", "47157", 2022, 300),
]


def export(limit="States: Tennessee (47)", rows=ROWS, shown=False):
    """The export's text. `limit` is a line of its query, and `shown` says whether small counts would have rows."""
    lines = ['"Notes"\t"County"\t"County Code"\t"Year"\t"Year Code"\tDeaths\tPopulation']
    for county, code, year, deaths in rows:
        lines.append(f'\t"{county}"\t"{code}"\t"{year}"\t"{year}"\t{deaths}\t500000')
    footer = [
        "---",
        "Dataset: Multiple Cause of Death, 2018-2023, Single Race",
        "Query Parameters:",
        "UCD - ICD-10 Codes: X40-X44 (Accidental); X60-X64 (Intentional); X85 (Assault); Y10-Y14 (Undetermined)",
        limit,
        "Group By: County; Year",
        f"Show Zero Values: {shown}",
        f"Show Suppressed: {shown}",
        "---",
    ]
    lines += [f'"{line}"' for line in footer]
    return "\n".join(lines) + "\n"
