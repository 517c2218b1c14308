"""Finds the people in one line.

The tokens are read from left to right. Ranks, years and calls belong to the person before them.
A later run of words begins a new person only if something shows that it is a name.
"""

import re

from robot.logs.model import Problem, warning
from robot.logs.people.names import NAME_PARTS, is_capitalized, is_name, is_patronymic
from robot.logs.people.person import Person
from robot.logs.people.runs import Run, clauses_of, joined, kind_of, runs_of, texts_of
from robot.logs.people.tokens import ROLES, WORDS, Kind, Token, name_tokens
from robot.logs.ranks import read_rank

_RUNS_SEEN_AHEAD = 3
_LONGEST_QUOTE = 60
_YEAR = re.compile("(?:19|20)[0-9]{2}")
_DETAILS = (Kind.RANK, Kind.DATE, Kind.CALL)
_MAY_FOLLOW_A_RANK = (*_DETAILS, Kind.BREAK, Kind.LICENCE, Kind.TRAINER)


class PeopleReader:
    def __init__(self, line: int, team: bool, someone_above: bool) -> None:
        """`someone_above`: a line above has named a person, so this one must show that it names another."""
        self._line = line
        self._team = team
        self._someone_above = someone_above
        self._people: list[Person] = []
        self._calls: list[str] = []
        self._after_unknown_words = False  # whether the last run was words that are no name
        self._ranks_lead = False  # whether this line puts ranks before names
        self._leading_ranks: list[str] = []  # for the name that comes next
        self.doubts: list[Problem] = []

    def read(self, text: str) -> list[Person]:
        """Calls that outnumber the names are people too, unless a named person's call is the only one."""
        for clause in clauses_of(name_tokens(text)):
            self._take_clause(runs_of(clause))
        for person in self._people:
            self._check_rank(person)
        if self._people and len(self._calls) <= 1:
            return self._people
        return self._people + [Person(call=call) for call in self._calls[len(self._people) :]]

    @property
    def _last(self) -> Person | None:
        return self._people[-1] if self._people else None

    def _take_clause(self, runs: list[Run]) -> None:
        for at, run in enumerate(runs):
            kind, before, after = kind_of(run), runs[:at], runs[at + 1 :]
            following = joined(after[:_RUNS_SEEN_AHEAD])
            if kind in ROLES:
                if not self._take_role(kind, after):
                    break
            elif kind in WORDS:
                self._after_unknown_words = not self._take_words(run, following)
                if self._after_unknown_words:
                    self._check_words_by_rank(run, neighbours=before[-1:] + after[:1])
            elif not (kind is Kind.DIGIT and self._rank_left_empty(before)):
                [token] = run
                self._take_detail(token, following)
                self._after_unknown_words = kind is Kind.OTHER

    def _take_role(self, role: Kind, after: list[Run]) -> bool:
        """Takes a word such as «тренер», and says whether the rest of the clause is to be read."""
        last, rest = self._last, joined(after)
        if not last or self._brings_in_a_name(after):
            return False  # that is someone who did not operate
        # At the end, as in ERMAK, it describes the last person. After «заслуженный» it is a title.
        at_end = not any(token.kind in (Kind.WORD, Kind.RANK) for token in rest)
        if at_end and not self._after_unknown_words and self._did_not_operate(last, role):
            self._people.pop()
            return False
        return True

    def _brings_in_a_name(self, after: list[Run]) -> bool:
        if after and self._is_name(texts_of(after[0])):
            return True
        return any(token.kind is Kind.INITIALS or token.text.istitle() for token in joined(after))

    def _did_not_operate(self, person: Person, role: Kind) -> bool:
        """An operator may well be a trainer or a judge too, so the role alone does not settle it."""
        surplus = self._someone_above and not self._team
        if role is Kind.TRAINER:
            return surplus or person.dated or bool(person.call) or not person.rank
        return surplus and not person.rank

    def _rank_left_empty(self, before: list[Run]) -> bool:
        """In ERMAK's "1950, , , 1" the figure is the licence's class."""
        last = self._last
        return bool(last and last.dated) and list(map(texts_of, before[-2:])) == [[","], [","]]

    def _take_detail(self, token: Token, following: list[Token]) -> None:
        last = self._last
        if token.kind is Kind.CALL:
            self._take_call(token.text)
        elif token.kind is Kind.RANK:
            self._take_rank(read_rank(token.text))
        elif last and token.kind is Kind.DATE:
            last.dated = True
            if not last.year and (year := _YEAR.search(token.text)):
                last.year = year[0]
        elif last and token.kind is Kind.DIGIT and self._is_bare_rank(last, following):
            last.digit = read_rank(token.text)

    def _take_call(self, call: str) -> None:
        if call not in self._calls:
            self._calls.append(call)
        if self._last and not self._last.call:
            self._last.call = call

    def _take_rank(self, rank: str) -> None:
        if self._last and not self._ranks_lead:
            self._last.ranks.append(rank)
        else:
            self._ranks_lead = True
            self._leading_ranks = [rank]

    def _is_bare_rank(self, person: Person, following: list[Token]) -> bool:
        """After the call ERMAK has the licence's class; "дом 2" and "2 место" count something else."""
        if person.digit or person.call or self._after_unknown_words:
            return False
        if not following:
            return True
        after, *_ = runs_of(following)
        return (
            kind_of(after) in _MAY_FOLLOW_A_RANK or texts_of(after) == ["."] or self._is_name(texts_of(after))
        )

    def _take_words(self, run: Run, following: list[Token]) -> bool:
        """Takes words as a name or as the rest of one, and says whether the run ends in a name."""
        last, words = self._last, self._possible_name(run)
        if not words:
            return False
        if last and (self._ranks_lead or not last.described) and last.is_completed_by(words):
            last.words += words
            return True
        if self._begin_a_person(words, following):
            end = _end_of_name(words)
            self._people.append(Person(words[:end], self._leading_ranks))
            self._leading_ranks = []
            return end == len(words) or self._take_words(run[end:], following)
        if (len(words) > 1 or not last) and is_capitalized(words):
            self.doubts.append(warning("name_words", self._line, value=_quoted(words)))
        return False

    def _possible_name(self, run: Run) -> list[str]:
        """Words with a place or a club among them can be only the first name of all."""
        words = [token.text if token.kind is Kind.INITIALS else token.text.rstrip(".") for token in run]
        kinds = [token.kind for token in run]
        if Kind.PLACE not in kinds:
            return words
        if self._people or self._someone_above:
            return []
        return words[:NAME_PARTS] if kinds.index(Kind.PLACE) >= NAME_PARTS else words

    def _begin_a_person(self, words: list[str], following: list[Token]) -> bool:
        """The log's first words need no proof that they are a name."""
        if self._last:
            detail = next((token.kind for token in following if token.kind is not Kind.BREAK), None)
            described = self._last.has(detail, len(words))
        elif self._someone_above:
            has_detail = any(token.kind in _DETAILS for token in following)
            described = has_detail or self._team or bool(self._leading_ranks)
        else:
            return True
        return self._is_name(_with_next_word(words, following), described)

    def _is_name(self, words: list[str], described: bool = False) -> bool:
        return is_name(words, described, self._team)

    def _check_words_by_rank(self, run: Run, neighbours: list[Run]) -> None:
        """Unknown words beside a rank may change what it means."""
        words = texts_of(run)
        if Kind.RANK in map(kind_of, neighbours) and all(map(str.islower, words)):
            self.doubts.append(warning("words_by_rank", self._line, value=_quoted(words)))

    def _check_rank(self, person: Person) -> None:
        if person.has_two_ranks:
            self.doubts.append(warning("two_ranks", self._line, name=person.name, rank=person.rank))
        elif not person.rank and (initials := [word for word in person.words if read_rank(word) == "МС"]):
            self.doubts.append(warning("rank_or_initials", self._line, value=initials[0]))


def _quoted(words: list[str]) -> str:
    return " ".join(words)[:_LONGEST_QUOTE]


def _with_next_word(words: list[str], following: list[Token]) -> list[str]:
    """A lone word may be a surname that a comma parts from the given name."""
    if len(words) > 1:
        return words
    return words + [token.text for token in following if token.kind is Kind.WORD][:1]


def _end_of_name(words: list[str]) -> int:
    """A patronymic ends a name, whatever follows it without a comma."""
    if len(words) > NAME_PARTS and is_patronymic(words[NAME_PARTS - 1]):
        return NAME_PARTS
    return len(words)
