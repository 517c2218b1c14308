import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.logs import read_log
from robot.reports.documents.receipts import problem_cards
from robot.reports.i18n.voice import Voice
from tests.logs.samples import CLEAN, FIRST, TXT, checked
from tests.support.judged import CUP, CW, NAKHODKA, NRAU

RULES = st.sampled_from([CW, CUP, NAKHODKA, NRAU])
ADIF = "<CALL:5>EW2AA<QSO_DATE:8>20131006<TIME_ON:4>0405<MODE:2>CW<STX_STRING:4>1 FR<SRX_STRING:4>3 CT<EOR>"
WORDS = st.sampled_from(
    [*FIRST.split(), "599", "59001", "DUPE", "0", "KO33", "ж", "²", "٣", "9" * 30, "-", ":", "1.8", "PH"]
) | st.text(max_size=4)


@st.composite
def damaged(draw):
    data = bytearray(
        draw(st.sampled_from([CLEAN, TXT, ADIF])).encode(draw(st.sampled_from(["utf-8", "cp1251", "utf-16"])))
    )
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 8))] = draw(
            st.binary(max_size=6) | WORDS.map(lambda word: word.encode(errors="ignore"))
        )
    return bytes(data)


@pytest.mark.slow
@given(damaged() | st.binary(max_size=300), RULES)
def test_no_bytes_crash_the_reader_or_its_explanations(data, rules):
    result = checked(data, rules)
    bare = read_log(data)
    for card in problem_cards(result.problems, result.log, result) + problem_cards(bare.problems, bare, None):
        assert Voice("ru")(card.text)
        assert Voice("en")(card.text)
    assert result.log.qsos or not result.accepted


@st.composite
def qso_lines(draw):
    words = FIRST.split()[1:]
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(words)))
        words[at : at + draw(st.integers(0, 1))] = draw(st.lists(WORDS, max_size=1))
    return " ".join(["QSO:", *" ".join(words).split()])


@given(st.lists(qso_lines(), min_size=1, max_size=6), st.none() | RULES)
def test_every_qso_line_is_read_or_reported_by_number(lines, rules):
    data = "\n".join(["START-OF-LOG: 3.0", "CALLSIGN: EW1XX", *lines]).encode(errors="ignore")
    log = checked(data, rules).log if rules else read_log(data)
    if log.format:
        read = [qso.line for qso in log.qsos]
        blank = [problem.line for problem in log.problems if problem.code == "skipped_line"]
        assert not any(char in "0123456789" for number in blank for char in lines[number - 3])
        assert sorted(read + log.unreadable + blank) == list(range(3, 3 + len(lines)))
        assert set(log.unreadable) <= {
            problem.line for problem in log.problems if problem.severity == "error"
        }
