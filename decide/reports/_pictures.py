"""A chart's description as plain data, from which the workbench draws a picture that can be pointed at."""

from typing import Any, TypeAlias

from decide.contract import Chart

Picture: TypeAlias = dict[str, Any]


def picture_of(chart: Chart, currency: str) -> Picture:
    return {"title": chart.title, "alt": chart.alt, "currency": currency}
