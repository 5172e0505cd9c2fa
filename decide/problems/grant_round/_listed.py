"""A round's list, read under its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from decide.applications import Application, ApplicationList, Classifier, Conventions, applications_in, table_in
from decide.core import InputError, Memory, Run, Source, located, say, suggest
from decide.data import SIZE_LIMIT
from decide.files import read_bytes
from decide.models.cohort.parameters import MOST_YEARS
from decide.programs.activities import activities_with, plain_name

_readings = Memory(4)


def read_list(source: Source, settings: Mapping[str, Any], run: Run) -> ApplicationList:
    """A round is decided many times over on one list, so the last few readings are kept, by their content."""
    classifier = Classifier(activities_with(settings["activities"]), settings["categories"])
    content = read_bytes(source.path, SIZE_LIMIT, source.content)
    key = (content, repr((source, settings["amounts"], settings["categories"], settings["activities"])))

    def read_afresh() -> ApplicationList:
        table = table_in(replace(source, content=content), run)
        found = applications_in(table, Conventions(classifier.classify, settings["amounts"]))
        _refuse_long_terms(found)
        return found

    return _with_confirmed(_readings.recall(key, read_afresh), settings["confirmed"] or {}, classifier)


def _refuse_long_terms(found: ApplicationList) -> None:
    last = max(found.applications, key=lambda each: each.years_reached)
    if last.years_reached > MOST_YEARS:
        message = (
            f"this term ends {last.years_reached} years after the earliest one starts, and a round can span at most "
            f"{MOST_YEARS}. Check its years and the list's dates. If the terms are in months, head the column Months."
        )
        raise InputError(message, file=found.table.source.path, where=found.table.where(last.rows[0]))


def _with_confirmed(found: ApplicationList, confirmed: Mapping[str, str], classifier: Classifier) -> ApplicationList:
    if not confirmed:
        return found
    applications = list(found.applications)
    names = Names(applications)
    for name, cell in confirmed.items():
        with located(where="decision.confirmed"):
            n = names.number_of(name)
            if (given := classifier.given(cell)) is None:
                raise InputError(f'there is no activity "{cell}". {suggest(plain_name(cell), classifier.activities)}')
        applications[n] = replace(applications[n], activities=given)
    return replace(found, applications=tuple(applications))


class Names:
    """Finds an application by its label, or by its name or recipient where that is no other's."""

    def __init__(self, applications: Sequence[Application]) -> None:
        self.applications = applications
        self._by_label = {each.label.casefold(): n for n, each in enumerate(applications)}

    def number_of(self, words: str) -> int:
        wanted = words.casefold()
        if wanted in self._by_label:
            return self._by_label[wanted]
        matches = []
        for n, each in enumerate(self.applications):
            if wanted in (x.casefold() for x in (each.name, each.recipient, f"{each.recipient}: {each.name}")):
                matches.append(n)
        if len(matches) == 1:
            return matches[0]
        if matches:
            labels = say.some((f'"{self.applications[n].label}"' for n in matches), 5, "or")
            raise InputError(f'"{words}" could be {labels}. Write the one that you mean.')
        raise InputError(
            f'there is no application "{words}". {suggest(words, (x.label for x in self.applications), 10)}'
        )
