"""Facts that several kinds share."""

from decide.core import _wording as say
from decide.core._decision import Notice
from decide.core._parameters import ParameterSpec

OPIOID_SHARE = ParameterSpec(
    "opioid_share",
    "Share of all-drug overdose deaths that involve opioids",
    "probability",
    0.75,
    "derived",
    "80,816 of 107,622 deaths, United States 2021 (CDC, as quoted by King et al. 2023)",
    span=(0.6, 0.9),
    positive=True,
)

DELIVERY_LIMIT = (
    "Real programmes often deliver less than models predict. In one large randomised trial, HEALing "
    "Communities (67 communities, NEJM 2024), overdose deaths were 9% lower, a fall that could have been "
    "chance (rate ratio 0.91, 95% interval 0.76 to 1.09)."
)

_HIGHEST_PLAUSIBLE_MORTALITY = 0.10


def mortality_caution(yearly_mortality: float, remedy: str) -> tuple[Notice, ...]:
    """Warn if more than a tenth of the people at risk would die of overdose in a year."""
    if yearly_mortality <= _HIGHEST_PLAUSIBLE_MORTALITY:
        return ()
    message = (
        f"With these values {say.percent(yearly_mortality)} of the people at risk die of overdose in a "
        f"year. Real places see about 1% to 3%, so do not plan with these results. {remedy}"
    )
    return (Notice("implausible", message),)
