"""What every memo for a board has: a first page that stands alone, a body, and the references.

The body takes one of two forms, which are in `_memo_forms.py`. Whatever differs between them, in the memo, the
appendix, the spreadsheet or the workbench, is a method here that each form supplies.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import ClassVar

from decide.contract import Chart, Decision, Table
from decide.core import say
from decide.reports._blocks import NEW_PAGE, Block, chart, headlines, list_section, text
from decide.reports._cautions import GRAVE, ONLY_AN_ESTIMATE, cautions_of, first_page_cautions
from decide.reports._masthead import masthead
from decide.reports._references import references

MOST_PAGES = 4
ROOMS = (14, 8, 4, 2)
"""The most rows that a long table may have. Each is tried in turn, until the memo fits its pages."""
MOST_ROOM = max(ROOMS)
LEAST_ROOM = min(ROOMS)
NOT_FITTED = "It was not fitted to local data."

_NOT_ADVICE = "These figures only illustrate the model, and are not advice."
_LEAST_ROOM_FOR_MORE_CHARTS = 4


class Memo(ABC):
    """The memo for one decision.

    Args:
        decision: What the memo is about.
        room: The most rows that a long table may have. With little room, charts and lists are cut short too.
    """

    table_by_year: ClassVar[str]
    """The name of the table that shows the plan year by year."""
    moved: Sequence[Table | Chart] = ()
    """The parts that are left to the appendix to save pages."""
    is_tight = False
    """Whether the resolution follows the rest in the same small type, to save the page that it would begin."""

    def __init__(self, decision: Decision, room: int = MOST_ROOM) -> None:
        self.decision = decision
        self.room = room
        self.problem = decision.problem
        self.findings = decision.findings
        self.currency = decision.problem.currency
        self.tables = {table.name: table for table in decision.findings.tables}
        self.cautions = cautions_of(decision)

    @property
    def charts(self) -> tuple[Chart, ...]:
        """The decision's first few charts, which are in the memo. The rest are in the appendix."""
        if not self.findings.is_advice:
            return ()
        if self.room < _LEAST_ROOM_FOR_MORE_CHARTS:
            return self.findings.charts[:1]
        return self.findings.charts[: 1 + self.findings.memo_charts]

    @property
    def would_change_heading(self) -> str:
        """The heading over what could turn out otherwise. A planner's own plan is assessed, and is not our advice."""
        return "What would change this assessment" if self.decision.is_own_plan else "What would change this advice"

    def blocks(self) -> Iterator[Block]:
        """Yield the whole memo."""
        yield from self._first_page()
        yield from self.body()
        yield from self._closing(list_section("References", references(self.decision, in_full=False), "references"))
        note = "The appendix has the methods, every input, and all the references."
        if self.left_to_the_appendix():
            note += " It also has what these pages had no room for."
        yield text(note, "note")

    def _closing(self, blocks: Iterable[Block]) -> list[Block]:
        """Return the blocks of the resolution or the references, as this version sets them."""
        if not self.is_tight:
            return list(blocks)
        return [block | {"is_compact": True} for block in blocks if block is not NEW_PAGE]

    @property
    def charts_shown(self) -> tuple[Chart, ...]:
        """Every chart that belongs in the memo, including any that its pages have no room for."""
        return self.charts

    def in_a_browser(self) -> "Memo":
        """Return the version for the HTML report, which has no pages to fit and so keeps every chart."""
        return self

    def paper_terms(self) -> list[Block]:
        """Return the results under the symbols of the model's paper, if it has one."""
        sentences = [term.in_words for term in self.findings.paper_terms]
        section = list_section("In the terms of the published model", sentences)
        if section and not self.findings.is_advice:
            section.insert(1, text(_NOT_ADVICE))
        return section

    def basis(self) -> str:
        """Return a sentence on the local data behind the result."""
        record = self.problem.record
        if record is None:
            return self.findings.basis or NOT_FITTED

        data = f"data for {record.years}"
        if not any(observation.measure.endswith("_deaths") for observation in record.used):
            data += " that count no deaths"
        return f"It rests on {data}, and on inputs that are partly assumed."

    def _first_page(self) -> Iterator[Block]:
        findings = self.findings
        yield from masthead(self.decision, title=findings.question, place=self.problem.place)
        yield text(findings.recommendation, "lead")
        if findings.headlines:
            yield headlines(findings.headlines)
        if findings.remarks:
            yield text(" ".join(findings.remarks))
        if self.charts:
            yield chart(self.charts[0], self.currency, lead=True)
        yield from first_page_cautions(self.cautions.urgent)
        if findings.left_out:
            yield text(findings.left_out, "aside")
        yield text(" ".join(self._small_print()), "note")

    def _small_print(self) -> Iterator[str]:
        """Yield the sentences at the foot of the first page."""
        if self.has_an_estimate:
            yield ONLY_AN_ESTIMATE
        yield self.basis()
        for notice in self.findings.warnings:
            if notice.code in ("opioid-share", "care-share"):
                yield notice.message
        if self.findings.measure_next and self.findings.is_advice:
            yield "A likely range holds nine in ten of the outcomes that the inputs allow."

        did_not_fit = {notice for notice in self.cautions.others if notice.code in GRAVE}
        if did_not_fit:
            yield f"The appendix has {say.plural(len(did_not_fit), 'further caution')}."

    # The memo itself.

    @property
    @abstractmethod
    def has_an_estimate(self) -> bool:
        """Whether the memo gives a model's estimate of what the plan achieves."""

    @abstractmethod
    def body(self) -> Iterator[Block]:
        """Yield everything between the first page and the references."""

    @abstractmethod
    def table_block(self, table: Table, *, is_in_memo: bool = True) -> Block:
        """Return the block for a table, set as this memo sets its tables."""

    @abstractmethod
    def versions(self) -> list["Memo"]:
        """Return the versions that can be set on paper, from the fullest to the briefest."""

    @abstractmethod
    def fitted_to_pages(self, count_pages: Callable[["Memo"], int]) -> "Memo":
        """Return the version of this memo that best fits `MOST_PAGES`. `count_pages` sets a version in type."""

    # What the appendix needs to know.

    @abstractmethod
    def tables_not_to_repeat(self) -> list[str]:
        """Return the names of the tables that the appendix leaves out, because the memo has them in full."""

    @abstractmethod
    def not_modeled_for_appendix(self) -> tuple[str, ...]:
        """Return what was not modeled, unless the memo says that itself."""

    @abstractmethod
    def left_to_the_appendix(self) -> list[Block]:
        """Return the parts of the body that were moved to the appendix to save pages."""

    @abstractmethod
    def basis_without_a_fit(self) -> str:
        """Return what the appendix says in place of a calibration, when there was none."""

    # Parts of the body that are shown elsewhere.

    @abstractmethod
    def tables_for_overview(self) -> list[Table]:
        """Return the main tables, for the sheet on which the spreadsheet opens."""

    @abstractmethod
    def money_on_screen(self) -> list[Block]:
        """Return where the money goes, for the workbench to show beside the plan."""

    @abstractmethod
    def more_on_screen(self) -> Iterator[Block]:
        """Yield what follows the plan and its money, for the workbench to show below them."""
