"""What every report on this model says of its scope."""

from decide.contract import Scope

SCOPE = Scope("People who use unregulated opioids", "Opioid overdose deaths averted", "One year")
NOT_MODELLED = (
    "Syringe services, housing, recovery support, prevention, and care in pregnancy or on leaving jail. This "
    "decision cannot give them money, which says nothing about whether they work.",
    "Every benefit but fewer opioid deaths within the year. Treatment also improves health and lives for "
    "years after, so this undervalues it.",
)
