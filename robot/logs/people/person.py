"""What one line has said of one person so far."""

from msgspec import Struct

from robot.logs.model import Operator
from robot.logs.people.names import NAME_PARTS, is_patronymic
from robot.logs.people.tokens import Kind

_LONGEST_NAME = 120


class Person(Struct):
    words: list[str] = []
    ranks: list[str] = []  # named as such
    digit: str = ""  # a bare 2 or II, which is a rank only for want of another
    call: str = ""
    dated: bool = False
    year: str = ""  # of birth

    @property
    def name(self) -> str:
        return " ".join(self.words)[:_LONGEST_NAME]

    @property
    def rank(self) -> str:
        return self.ranks[0] if self.ranks else self.digit

    @property
    def parts(self) -> int:
        """Counts the parts of the name. Each initial is one."""
        return sum(max(1, word.count(".")) for word in self.words)

    @property
    def described(self) -> bool:
        """Whether a detail has followed the name, which shows that the name is over."""
        return bool(self.rank or self.dated or self.call)

    @property
    def has_two_ranks(self) -> bool:
        """After a date of birth, a bare digit is no rival to a rank."""
        ranks = {*self.ranks} if self.dated else {*self.ranks, self.digit}
        return len(ranks - {""}) > 1

    def operator(self) -> Operator:
        return Operator(self.name, self.rank, self.call)

    def has(self, detail: Kind | None, words: int) -> bool:
        """Whether such a detail, after so many further words, must be another person's."""
        match detail:
            case Kind.RANK:
                return bool(self.rank)
            case Kind.DIGIT:
                return bool(self.rank) and words >= self.parts
            case Kind.DATE:
                return self.dated
            case Kind.CALL:
                return bool(self.call)
        return False

    def is_completed_by(self, words: list[str]) -> bool:
        """Whether the words are the rest of the name, as in Иванов, Иван, Иванович."""
        if self.parts >= NAME_PARTS:
            return False
        if len(words) == 1:
            return self.parts <= 1 or is_patronymic(words[-1])
        return is_patronymic(words[-1]) and self.parts + len(words) == NAME_PARTS
