"""Guessing an activity from an applicant's own words, with no network and no trained model.

A text is a vector of TF-IDF weights over its words, its pairs of words, and the groups of letters in its words. A term
weighs more, the fewer activities use it. An activity's likeness to a text is the mean of two cosines: with all its
example phrases together, and with the nearest one of them.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from decide.core import Array
from decide.programs.activities import Activity

LEAST_LIKENESS = 0.14
"""Below this, the best guess is reported as "not sure". It is assumed."""
_LETTERS_IN_A_GROUP = 5
_WEIGHT_OF_LETTERS = 0.3
_ENDINGS = re.compile(r"(?<=\w{4})(ations?|ings?|ed|ers?|e?s|e)$|(?<=\w{3})s$")
_NEGATIONS = {"no", "not", "non", "without"}
_FILLER = """
    a about after all also an and any are as at be been being by can for from has have in including into is it its
    more new of on or other our over per such than that the their them these they this those through to up us use used
    was we were which who will with within would year years fund funds funded funding provide provides provided
    providing program programs project projects service services town city county opioid opioids people individuals
    substance disorder disorders oud sud
"""
_FILLER_WORDS = frozenset(_FILLER.split())


def _stems(text: str) -> list[str]:
    """The words that carry meaning, without their endings. A word that is denied counts as a word of its own."""
    stems = []
    previous = ""
    for word in re.findall(r"[^\W\d_]+|(?<=\bk-)9|(?<=\bk)9", text.casefold()):
        if word not in _FILLER_WORDS and word not in _NEGATIONS:
            stem = _ENDINGS.sub("", word)
            stems.append(f"no-{stem}" if previous in _NEGATIONS else stem)
        previous = word
    return stems


def _letter_groups(stem: str) -> Iterator[str]:
    padded = f"<{stem}>"
    for start in range(len(padded) - _LETTERS_IN_A_GROUP + 1):
        yield "#" + padded[start : start + _LETTERS_IN_A_GROUP]


def _terms(text: str) -> dict[str, float]:
    """Each term's weight in one text, before its rarity is counted."""
    stems = _stems(text)
    counts = Counter(stems)
    counts.update(f"{first} {second}" for first, second in pairwise(stems))
    for stem in stems:
        if not stem.startswith("no-"):
            counts.update(_letter_groups(stem))
    weights = {}
    for term, count in counts.items():
        weight = _WEIGHT_OF_LETTERS if term.startswith("#") else 1.0
        weights[term] = weight * (1 + math.log(count))
    return weights


class Suggester:
    """Compares texts with the example phrases of some activities."""

    def __init__(self, activities: Sequence[Activity]) -> None:
        self.names = [each.name for each in activities]
        examples = [[_terms(text) for text in (each.label, *each.names, *each.phrases)] for each in activities]
        users = Counter(term for own in examples for term in set().union(*own))
        self._rarity = {term: math.log(1 + len(activities) / count) for term, count in users.items()}
        self._rarity_of_unknown = math.log(1 + len(activities)) / 2

        phrases = [self._vector(terms) for own in examples for terms in own]
        self._first_phrase = np.cumsum([0, *map(len, examples)])
        wholes = [_unit(_summed(phrases[start:end])) for start, end in pairwise(self._first_phrase)]
        self._size = len(phrases) + len(wholes)
        self._uses: dict[str, list[tuple[int, float]]] = defaultdict(list)
        for row, vector in enumerate([*phrases, *wholes]):
            for term, weight in vector.items():
                self._uses[term].append((row, weight))

    def _vector(self, terms: Mapping[str, float]) -> dict[str, float]:
        """An unknown word makes a text less like every activity. Unknown pairs are too common to say anything."""
        weights = {}
        for term, weight in terms.items():
            if term in self._rarity:
                weights[term] = weight * self._rarity[term]
            elif " " not in term:
                weights[term] = weight * self._rarity_of_unknown
        return _unit(weights)

    def likeness(self, texts: Mapping[str, float]) -> dict[str, float]:
        """Each activity's likeness, from 0 to 1, to some texts that each have a weight. The likeliest is first."""
        vectors = []
        for text, weight in texts.items():
            vector = self._vector(_terms(text))
            vectors.append({term: weight * value for term, value in vector.items()})
        cosines = self._cosines(_unit(_summed(vectors)))
        phrase_count = self._first_phrase[-1]
        nearest_phrase = np.maximum.reduceat(cosines[:phrase_count], self._first_phrase[:-1])
        scores = (nearest_phrase + cosines[phrase_count:]) / 2
        order = np.argsort(-scores.round(9), kind="stable")
        return {self.names[n]: float(scores[n]) for n in order}

    def _cosines(self, vector: Mapping[str, float]) -> Array:
        cosines = [0.0] * self._size
        for term, weight in vector.items():
            for row, own_weight in self._uses.get(term, ()):
                cosines[row] += weight * own_weight
        return np.array(cosines)


def _summed(vectors: Sequence[Mapping[str, float]]) -> dict[str, float]:
    total: dict[str, float] = defaultdict(float)
    for vector in vectors:
        for term, weight in vector.items():
            total[term] += weight
    return total


def _unit(vector: Mapping[str, float]) -> dict[str, float]:
    length = math.hypot(*vector.values()) or 1.0
    return {term: weight / length for term, weight in vector.items()}


@lru_cache(maxsize=4)
def suggester_for(activities: tuple[Activity, ...]) -> Suggester:
    return Suggester(activities)
