"""Which activities an application is for: as the list gives them, or else as its words suggest."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from decide.applications._application import Activities, Share, dollars, in_cents
from decide.applications._suggestions import LEAST_LIKENESS, suggester_for
from decide.core import InputError, read, say, snake_case, suggest
from decide.programs.activities import OTHER, Activity, Category, category_lists, plain_name

_BETWEEN_PARTS = re.compile(r"\s*(?:[;|+]|,(?!\d{3}))\s*")
_BETWEEN_NAMES = re.compile(r" and | ?[&/] ?")
_SEVERAL_CODES = re.compile(r"[;|]|([,&/+]|\band\b) ?(\d+|[A-L]|Schedule|Option)\b|^\d+ \d")
_A_CODE_IN_FULL = re.compile(r"schedule|exhibit|option|[ab] ?[-.:] ?[a-l]\b", re.I)
_WITH_A_SHARE = re.compile(
    r"(?P<words>.+?)[\s:=(]+(?P<share>[\d.]+ ?%|\$[\d,.]+)\)?|(?P<first>[\d.]+ ?%) (?P<after>.+)"
)
_A_SUM = re.compile(r"\$ ?(\d{1,3}(?:,\d{3})+|\d+)(\.\d\d)?")
_LIST_WORDS = re.compile(r"^((exhibit-e|schedule|strategy|category)-)+")
_SHARES_MAY_MISS_BY = 1.01
_RUNNERS_UP = 2
# How much each part of a row counts toward a suggestion. They are assumed.
_NAME, _CATEGORY, _DESCRIPTION, _RECIPIENT = 0.7, 1.0, 1.0, 0.25


class Wording(NamedTuple):
    """All that a row says of what it is for. `categories` has each such column's cell, by its heading."""

    activity: str = ""
    categories: Mapping[str, str] = {}
    name: str = ""
    description: str = ""
    recipient: str = ""
    requested: int = 0


@lru_cache(maxsize=4096)
def _key(words: str) -> str:
    """The same for a name in any case, with any punctuation, and with or without a plural."""
    return re.sub(r"s(?=-|$)", "", plain_name(words.replace("&", " and ")))


class Classifier:
    """`categories` names the state's list to which bare numbers or letters belong."""

    def __init__(self, activities: Mapping[str, Activity], categories: str | None = None) -> None:
        self.activities = activities
        self.categories = categories
        self._known: dict[str, Category] = {}
        for own in category_lists().values():
            for entry in own.entries:
                self._known |= dict.fromkeys(map(_key, entry.names), entry)
        for each in activities.values():
            names = (*each.names, each.label, each.name)
            self._known |= dict.fromkeys(map(_key, names), Category(activities=(each.name,)))
        self._known |= dict.fromkeys((OTHER, "something-else", "none-of-these"), Category(activities=(OTHER,)))

    def classify(self, wording: Wording) -> Activities:
        if wording.activity and (given := self.given(wording.activity)):
            return given
        if not wording.activity:
            for heading, cell in wording.categories.items():
                given = self.given(cell, heading) if cell else None
                is_settled = given and (len(given.shares) == 1 or re.search("[%$]", cell))
                if given and is_settled and given.main.activity:
                    return given
        return self._suggested(wording)

    def given(self, cell: str, heading: str = "") -> Activities | None:
        """None unless every part of the cell names one activity. Raises InputError if its shares cannot be used."""
        names = []
        shares: list[str] = []
        for part in self._parts(cell, heading):
            found = _WITH_A_SHARE.fullmatch(part)
            words = (found["words"] or found["after"]) if found else part
            category = self._category(words, heading)
            if category is None or len(category.activities) != 1:
                if found and "%" in part and not heading:
                    raise InputError(f'there is no activity "{words}". {suggest(plain_name(words), self.activities)}')
                return None
            names.append(category.activities[0])
            shares.append((found["share"] or found["first"]) if found else "")
        if not names:
            return None

        weights: dict[str, float] = {}
        for name, weight in zip(names, _weights(shares), strict=True):
            weights[name] = weights.get(name, 0) + weight
        written = dict.fromkeys(f"{name} {share}".strip() for name, share in zip(names, shares, strict=True))
        mix = tuple(self._share(name, weight) for name, weight in weights.items() if weight > 0)
        return Activities(mix, "given", "; ".join(written))

    def _share(self, name: str, weight: float = 1.0) -> Share:
        if name == OTHER:
            return Share(None, None, weight)
        return Share(name, self.activities[name].purpose, weight)

    def names_several(self, cell: str) -> bool:
        """Whether a cell lists more than one activity or category."""
        return sum(self._category(part) is not None for part in self._parts(cell, "")) > 1

    def _parts(self, cell: str, heading: str) -> list[str]:
        """A name may itself hold a comma or "and", so a cell is split only as far as it must be."""
        if self._category(cell, heading):
            return [cell]
        parts = []
        for part in filter(None, _BETWEEN_PARTS.split(cell)):
            halves = _BETWEEN_NAMES.split(part)
            is_several = not self._category(part, heading) and all(self._category(x, heading) for x in halves)
            parts += halves if is_several else [part]
        return parts

    def _category(self, words: str, heading: str = "") -> Category | None:
        """An activity's own name, or a state's heading by its words or its code."""
        code = _LIST_WORDS.sub("", plain_name(words))
        without_its_code = re.sub(r"^(option-a-)?(\d\d?|[a-l])-", "", code)
        if known := self._known.get(_key(words)) or self._known.get(_key(without_its_code)):
            return known
        if _SEVERAL_CODES.search(words):
            return None
        for name, own in category_lists().items():
            is_named = name == self.categories or bool(own.heading and own.heading in snake_case(heading))
            in_the_list = code.removeprefix(f"{plain_name(own.prefix)}-") if own.prefix else code
            is_in_full = in_the_list != code and _A_CODE_IN_FULL.match(words)
            if is_named or is_in_full:
                first = in_the_list.partition("-")[0].lstrip("0")
                if entry := next((entry for entry in own.entries if entry.code == first), None):
                    return entry
        return None

    def _covered_by(self, category: Category) -> Sequence[str]:
        return category.activities or [x.name for x in self.activities.values() if x.purpose == category.purpose]

    def _suggested(self, wording: Wording) -> Activities:
        """A broad category narrows the choice, and gives the purpose even if nothing gives the activity."""
        listed: list[str] = []
        broad: list[Category] = []
        has_own_words = bool(wording.name or wording.description)
        cells = {"": wording.activity, **wording.categories}
        for heading, cell in cells.items():
            for part in self._parts(cell, heading):
                category = self._category(part, heading)
                if category is None:
                    has_own_words = True
                elif len(category.activities) != 1:
                    broad.append(category)
                elif category.activities != (OTHER,):
                    listed.append(category.activities[0])

        purposes = {category.purpose for category in broad}
        unknown = (Share(None, purposes.pop() if len(purposes) == 1 else None),)
        if not (has_own_words or listed):
            return Activities(unknown, "none")
        if mixed := self._priced_in_parts(wording):
            return mixed

        texts = {wording.recipient: _RECIPIENT, wording.name: _NAME, wording.description: _DESCRIPTION}
        texts["; ".join(filter(None, cells.values()))] = _CATEGORY
        likeness = self._likeness(texts)
        allowed = {name for category in broad for name in self._covered_by(category)} or set(likeness)
        likely = [name for name in likeness if name in allowed and likeness[name] >= LEAST_LIKENESS]
        sure = [*(name for name in listed if name in allowed), *likely[:1], *listed]
        possible = [name for name in likeness if likeness[name] > 0 and name in allowed]
        ranked = list(dict.fromkeys([*sure, *likely, *possible]))
        if not sure:
            return Activities(unknown, "none", "", tuple(ranked[: _RUNNERS_UP + 1]))
        return Activities((self._share(ranked[0]),), "suggested", ranked[0], tuple(ranked[1 : _RUNNERS_UP + 1]))

    def _likeness(self, texts: Mapping[str, float]) -> dict[str, float]:
        return suggester_for(tuple(self.activities.values())).likeness(texts)

    def _priced_in_parts(self, wording: Wording) -> Activities | None:
        """A mix, if the description prices several things and those prices add up to the request."""
        sums = list(_A_SUM.finditer(wording.description))
        prices = [in_cents(read.money(found[0])) for found in sums]
        if len(prices) < 2 or sum(prices) != wording.requested:
            return None
        texts = _A_SUM.sub("\n", wording.description).split("\n")
        price_comes_first = len(texts[0].strip()) < len(texts[-1].strip(" )."))
        weights: dict[str, float] = {}
        for text, price in zip(texts[1:] if price_comes_first else texts, prices, strict=False):
            name, likeness = next(iter(self._likeness({text: 1.0}).items()))
            if likeness < LEAST_LIKENESS:
                return None
            weights[name] = weights.get(name, 0) + dollars(price)
        if len(weights) < 2:
            return None
        cell = "; ".join(f"{name} {say.exact_money(amount, 'USD')}" for name, amount in weights.items())
        return Activities(tuple(self._share(name, amount) for name, amount in weights.items()), "suggested", cell)


def _weights(shares: Sequence[str]) -> list[float]:
    """Shares are all in dollars, or in percent. Activities that have no percentage share equally what is left."""
    if any(share.startswith("$") for share in shares):
        if not all(share.startswith("$") for share in shares):
            raise InputError("only some of these activities have a sum in dollars. Give one for each, or percentages.")
        return [read.number(0, positive=True)(share) for share in shares]
    percents = [100 * read.number(0, 1)(share) if share else None for share in shares]
    stated = sum(percent or 0 for percent in percents)
    unstated = percents.count(None)
    is_too_much = stated >= 100 if unstated else stated > 100 + _SHARES_MAY_MISS_BY
    if is_too_much or (not unstated and stated < 100 - _SHARES_MAY_MISS_BY):
        raise InputError(f'these shares add up to {stated:g}%. Make them add up to 100%, with "other" for any rest.')
    return [(100 - stated) / unstated if percent is None else percent for percent in percents]
