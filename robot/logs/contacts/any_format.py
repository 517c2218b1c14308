"""The rewritings for a format whose record gives none."""

from robot.logs.contacts.words import WORD, erasures, plain_words
from robot.logs.formats import Rewritings
from robot.logs.model import Log, Shape

_MOST_WORDS = 40


def cautious_rewritings(log: Log, lines: list[str], shape: Shape) -> Rewritings:
    """Erases each line if the reader can do without it, or else cuts it as short as the reader allows.

    A contact that stands before a needed word in its line may stay. Only a format's own rewritings can tell.
    """
    rewritings = {}
    for number, line in enumerate(lines, 1):
        starts = [line[: word.end()] for word in list(WORD.finditer(line))[:_MOST_WORDS]]
        texts = [*erasures(line), *map(plain_words, starts), *starts]
        rewritings[number] = list(dict.fromkeys(texts))
    return rewritings
