"""A portfolio's applications, from the one reader of lists.

A portfolio differs from a grant round in what a list leaves unsaid. A bare amount is for each year, and with no term it
runs throughout the plan. The words in the column `program` are searched for what people call each program.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from decide import applications as lists
from decide.applications import Activities, Charge, Classifier, Column, ListTable, Share, Wording, dollars, in_cents
from decide.core import InputError, Memory, Notice, Run, Source, say, snake_case
from decide.data import SIZE_LIMIT
from decide.files import read_bytes
from decide.models.cohort.programs import meant_by
from decide.problems.portfolio._columns import plain_and_more, plain_columns, without_a_rounds_columns
from decide.problems.portfolio._list_notices import about_programs, about_terms
from decide.programs import COHORT_SITES
from decide.programs.activities import our_activities

MOST_APPLICATIONS = 200
_MOST_WORDS_IN_A_NAME = 7
_recent_readings = Memory(4)
"""A meeting solves one list many times over, so the last few readings are kept, by their content."""


class Application(NamedTuple):
    """One request for money, which is funded whole or not at all."""

    name: str
    program: str | None
    """With none, it cannot be scored."""
    amount: float
    """What it asks for each year."""
    serves: float | None = None
    """The units that it promises each year. With none, its money buys units at the usual price."""
    years: int | None = None
    """With none, it runs throughout the plan."""
    must_fund: bool = False
    code: str = ""
    described: str = ""
    """The planner's words for a program that cannot be scored."""
    uneven: lists.Application | None = None
    """The application as it was read, if the figures above only sum it up."""
    recipient: str | None = ""
    """Who applied, if its name does not say. It is None for a consumption site that nobody applied for."""

    @property
    def substance(self) -> "Application":
        """The same without its words, so that two which differ only in those are equal."""
        return self._replace(name="", code="", described="", recipient="")

    def terms_in_words(self) -> dict[str, str]:
        """Return what it states besides its amount."""
        return {
            "program": self.program or self.described,
            "number served": say.number(self.serves, 6) if self.serves else "",
            "term": say.plural(self.years, "year") if self.years else "the whole plan",
            "already promised": "yes" if self.must_fund else "no",
        }

    def in_full(self, plan_years: int) -> lists.Application:
        """Return it in the form that the ledger takes."""
        if self.uneven:
            return self.uneven
        years = self.years or plan_years
        return lists.Application(
            label=self.name,
            activities=Activities((Share(self.program, None),), "given"),
            charges=(Charge(0, 12 * years, in_cents(self.amount) * years),),
            serves=self.serves,
        )


class Applications(NamedTuple):
    """Every list of a problem, as it was read."""

    listed: list[Application]
    notices: list[Notice]
    hashes: dict[str, str]
    """The hash of each file, by its name."""


def read_applications(
    sources: Sequence[Source], known: Collection[str], run: Run, years: int = 1, first_year: int | None = None
) -> Applications:
    """Read the lists, and place each application in the plan's years.

    Args:
        sources: The lists' files.
        known: The names of the problem's programs.
        run: The run, which reads each file only once.
        years: How many years the plan has.
        first_year: The calendar year in which it begins, if that is known.

    Raises:
        InputError: A list cannot be read, or names an application twice, or there are too many.
    """
    found = Applications(listed=[], notices=[], hashes={})
    for source in sources:
        listed = _recalled_or_read(source, known, years, run)
        _refuse_repeats_and_too_many(listed, found.listed)
        months_late = _months_after_the_plan_begins(listed.begins, first_year)
        placed = [application.later_by(max(months_late, 0)) for application in listed.applications]

        found.listed.extend(map(_summed_up, placed))
        found.notices.extend(listed.notices)
        found.notices.extend(about_programs(placed))
        found.notices.extend(about_terms(placed, years, moved_from=listed.begins if months_late < 0 else None))
        found.hashes[source.path.name] = listed.table.digest
    return found


def _recalled_or_read(source: Source, known: Collection[str], years: int, run: Run) -> lists.ApplicationList:
    content = read_bytes(source.path, SIZE_LIMIT, source.content)
    how_it_is_read = repr((source, list(known), years))

    def read_afresh() -> lists.ApplicationList:
        return _read(lists.table_in(replace(source, content=content), run), known, years)

    return _recent_readings.recall((content, how_it_is_read), read_afresh)


def _read(table: ListTable, known: Collection[str], years: int) -> lists.ApplicationList:
    """A plain table is never refused for what stands in its other columns. If need be, it is read without them."""
    classify = partial(_programs_meant, known=known, classifier=Classifier(our_activities()))

    def read_with(columns: tuple[Column, ...]) -> lists.ApplicationList:
        return lists.applications_in(replace(table, columns=columns), lists.Conventions(classify, usual_years=years))

    plain = plain_columns(table)
    if plain:
        with suppress(InputError):
            return read_with(plain_and_more(table, plain))
        return read_with(plain)
    try:
        return read_with(without_a_rounds_columns(table))
    except InputError as error:
        error.options.pop("amounts", None)  # A portfolio has no such setting, and the message has another remedy.
        raise


def _programs_meant(wording: Wording, known: Collection[str], classifier: Classifier) -> Activities:
    """Return the shares of an application, in which each activity is the name of a program, or None."""
    words = wording.activity or "; ".join(filter(None, wording.categories.values()))
    given = classifier.given(words) if wording.activity else None
    if given:
        return _as_programs(given)
    has_no_column_for_it = not (words or wording.categories)
    if has_no_column_for_it or classifier.names_several(words):
        return _as_programs(classifier.classify(wording))

    program = meant_by(words, known) if snake_case(words) else None
    named = Activities((Share(program, None),), "given")
    if len(words.split()) <= _MOST_WORDS_IN_A_NAME or program == COHORT_SITES.name:
        return named

    # In a long text, one word can mislead, so the whole text is asked too.
    suggested = classifier.classify(wording)
    is_in_doubt = suggested.origin == "suggested" and _as_programs(suggested).main.activity != program
    return named._replace(others=(suggested.as_a_cell,)) if is_in_doubt else named


def _as_programs(found: Activities) -> Activities:
    program_of = {name: activity.program for name, activity in our_activities().items()}
    shares = [Share(program_of.get(share.activity or ""), None, share.weight) for share in found.shares]
    return found._replace(shares=tuple(shares))


def _months_after_the_plan_begins(begins: date | None, first_year: int | None) -> int:
    if begins is None or first_year is None:
        return 0
    return 12 * (begins.year - first_year) + begins.month - 1


def _refuse_repeats_and_too_many(listed: lists.ApplicationList, earlier: Sequence[Application]) -> None:
    """`earlier` has the applications of the lists before this one."""
    table = listed.table
    earlier_names = {application.name.casefold() for application in earlier}
    seen = set()
    for count, application in enumerate(listed.applications, len(earlier) + 1):
        row = application.rows[0]
        name = table.name_of(row)
        identity = (name.casefold(), application.recipient.casefold(), application.category.casefold())
        if identity in seen or application.label.casefold() in earlier_names:
            message = f'"{name}" is listed twice. Give each its own name.'
            raise InputError(message, file=table.source.path, where=table.where(row))
        if count > MOST_APPLICATIONS:
            message = (
                f"there are more than {MOST_APPLICATIONS} applications. Join small ones of the same program, or "
                "decide them as a grant round."
            )
            raise InputError(message, file=table.source.path, where=table.where(row))
        seen.add(identity)


def _is_level(application: lists.Application) -> bool:
    """Return whether one program and one yearly amount, for whole years, say all that there is to say of it."""
    years = application.years_reached
    return (
        len(application.charges) == len(application.activities.shares) == 1
        and application.months == 12 * years
        and application.recurring % years == 0
        and not application.one_time
        and application.delivered is None
    )


def _summed_up(application: lists.Application) -> Application:
    scored = [share for share in application.activities.shares if share.activity]
    program = max(scored, key=lambda share: share.weight).activity if scored else None
    runs_throughout = application.is_yearly and not application.has_term
    # Who it is plays no part in the ledger, and two that differ only in that must compare as equal.
    anonymous = replace(application, label="", name="", recipient="", category="", code="", rows=())
    return Application(
        name=application.label,
        program=program,
        amount=dollars(application.requested) * 12 / application.months,
        serves=application.serves if application.delivered is None else application.delivered,
        years=None if runs_throughout else application.years_reached,
        must_fund=application.must_fund,
        code=application.code,
        described="" if program else application.category,
        uneven=None if _is_level(application) else anonymous,
        recipient="" if application.recipient == application.label else application.recipient,
    )
