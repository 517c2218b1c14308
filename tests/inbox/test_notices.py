"""What entrants write besides logs: notices, claims and protests."""

import pytest

from tests.support.mails import mail, reply_to
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, WINDOW, words


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Прошу назначить инспектора", "inspector"),
        ("Состав команды: Иванов, Петров", "roster"),
        ("Претендую на выполнение норматива КМС", "rank_claim"),
        ("Заявка на диплом WARB", "award_claim"),
    ],
)
def test_notices_and_claims_reach_the_judges_with_their_dates(desk, text, kind):
    assert desk.answer(mail("EW1AA", text=text), at=WINDOW - 12 * DAY).kind == "acknowledgement"
    assert [(note.callsign, note.kind) for note in desk.notes()] == [("EW1AA", kind)]
    digest = desk.digest()
    assert says(digest, f"note.{kind}")
    assert text in words(digest)
    assert "24 сентября 2013, 11:00" in words(digest)


def test_thanks_and_the_absence_of_a_protest_are_no_protests(desk, two_logs):
    desk.work(DEADLINE + HOUR)
    desk.decide("publish preliminary")
    results = next(letter for letter in desk.work() if letter.recipient == "ew1aa@example.org")
    desk.mail(*(reply_to(results, text) for text in ("Протестов не имею.", "No protest, thanks")))
    assert desk.answer(reply_to(results, "Протест: нет связи в строке 6")).kind == "protest"
    [answer] = desk.decide("answer 1")
    desk.mail(reply_to(answer, "Спасибо за ответ на протест!"))
    assert [protest.number for protest in desk.protests()] == [1]
