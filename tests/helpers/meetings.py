"""A small round and a small portfolio for a workbench's folder. The applications are invented."""

PAYMENTS = "300,000\n100,000\n200,000"
"""The portfolio's payments, as their field holds them."""
_ROUND = """name,activity,total,years,score
School lessons,school-curriculum,150000,2,95
Peer coaches,peer-support,120000,1,90
Recovery beds,recovery-housing,260000,2,85
Kits by mail,naloxone,100000,2,70
Medication in jail,jail-medication,140000,1,65
Billboards,awareness,90000,1,60
"""
_PORTFOLIO = """name,program,amount
Kits by mail,naloxone,60000
Medication in jail,jail-medication,70000
Syringe van,syringe-services,50000
Recovery beds,recovery-housing,120000
"""


def _written(folder, name, kind, rows, parameters, settings):
    (folder / f"{name}.csv").write_text(rows, encoding="utf-8")
    lines = [
        f'format = 1\nkind = "{kind}"\nplace = "Example County"',
        f"[parameters]\n{parameters}",
        f'[decision]\napplications = "{name}.csv"\nplan_year = 2027\n{settings}\n',
    ]
    (folder / f"{name}.toml").write_text("\n".join(lines), encoding="utf-8")
    return name


def a_round(folder, name, rows=_ROUND, parameters="deaths = 200", settings="money = 400_000"):
    """Write a round of six applications, and return its name."""
    return _written(folder, name, "grant-round", rows, parameters, settings)


def a_portfolio(folder, name, parameters="deaths = 200"):
    """Write a plan for three uneven payments and four applications, and return its name."""
    settings = "payments = [300_000, 100_000, 200_000]\napplications_only = true"
    return _written(folder, name, "portfolio", _PORTFOLIO, parameters, settings)
