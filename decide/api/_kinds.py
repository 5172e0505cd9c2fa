"""The public class of each kind. The work is done in its folder in `problems`."""

from decide.api._objects import Problem


class BudgetSplit(Problem):
    """The share of a budget to give to prevention rather than mitigation, in every state of the epidemic."""

    kind = "budget-split"


class GrantRound(Problem):
    """Which of the applications on the desk to fund, from the list, the money and, if they are known, the deaths."""

    kind = "grant-round"


class NeedleExchange(Problem):
    """The uptake, retention and referral that end needle sharing, and what they cost."""

    kind = "needle-exchange"


class Portfolio(Problem):
    """Which programs and applications to fund in each of the coming years."""

    kind = "portfolio"


class PreventionSite(Problem):
    """Sites against referral to treatment: in money if `budget` is set, or else the paper's own split."""

    kind = "prevention-site"


class Regional(Problem):
    """The division of one budget among regions and programs."""

    kind = "regional"


class ScaleUp(Problem):
    """The split of a budget among naloxone, treatment, consumption sites and drug checking."""

    kind = "scale-up"


class StrategyMix(Problem):
    """The split of a state's budget among safer prescribing, treatment, relapse prevention and overdose rescue."""

    kind = "strategy-mix"
