"""Tells a person's name from other words."""

import re

NAME_PARTS = 3  # surname, given name and patronymic

_PATRONYMIC = re.compile(r"(?i).*(?:[оеаьм]вич|[ая]віч|ьич|[оеа][вў]на|ична|vich|ovna|evna)")
_SURNAME = re.compile(r"(?i).*(?:[оеёа][вў]а?|[иыі]на?|[иіы]ч|[ую]к|[иі]к|ко|[сц]к[иі]й?|[сц]кая|[oe]va?|in)")
_INITIALS = re.compile(r"\w\.(?: ?\w\.?){0,2}")
_CAPITALIZED = re.compile(r"[A-ZА-ЯЁІ][\w'’-]{2,}")
_GIVEN_NAMES = frozenset(
    """александр алексей алесь анатолий андрей антон аркадий артём артем артур богдан борис вадим валентин
    валерий василий виктор виталий владимир владислав вячеслав геннадий георгий глеб григорий даниил денис
    дмитрий евгений егор иван игорь илья кирилл константин лев леонид максим матвей михаил никита николай
    олег павел пётр петр роман руслан семён семен сергей сидор станислав степан тимофей фёдор федор эдуард
    юрий яков ярослав александра алина алла анастасия анна валентина вера виктория галина дарья екатерина
    елена елизавета ирина ксения лариса любовь людмила марина мария надежда наталья нина оксана ольга полина
    светлана софья тамара татьяна юлия""".split()  # noqa: SIM905
)


def is_patronymic(word: str) -> bool:
    return _PATRONYMIC.fullmatch(word) is not None


def is_capitalized(words: list[str]) -> bool:
    return all(word[0].isupper() for word in words)


def is_name(words: list[str], described: bool, team: bool) -> bool:
    """Whether something shows that the words begin with a name.

    `described`: they have a rank, year or call of their own, as the person before them has.
    `team`: the log says that it is a team's, so further names are to be expected.
    """
    name = words[:NAME_PARTS]
    first, *others = name
    if not others:
        return described and bool(_SURNAME.fullmatch(first)) and is_capitalized(name)
    if any(word.lower() in _GIVEN_NAMES for word in name):
        return True
    if any(map(_INITIALS.fullmatch, name)):
        return any(map(_may_be_surname, name))
    if any(map(is_patronymic, others)):
        return True
    expected = described or (team and first.isascii())
    return expected and len(words) <= NAME_PARTS and is_capitalized(words)


def is_full_name(words: list[str]) -> bool:
    """Whether the words are a surname with a given name and a patronymic, or with initials, and no more."""
    if (
        len(words) < 2
        or not is_capitalized(words)
        or not any(map(_SURNAME.fullmatch, words[:: len(words) - 1]))
    ):
        return False
    if len(words) == NAME_PARTS:  # "Уважаемый Иван Иванович" has no surname
        surnames = [word for word in words if _SURNAME.fullmatch(word)]
        patronymics = [word for word in words[1:] if is_patronymic(word)]
        return bool(patronymics) and surnames != patronymics[:1]
    return len(words) == 2 and is_name(words, described=False, team=False)


def _may_be_surname(word: str) -> bool:
    return bool(_SURNAME.fullmatch(word) or _CAPITALIZED.fullmatch(word))
