"""Damages logs of every format and takes them from bytes to reports. `make fuzz` runs this for minutes."""

import io
import json
import re
import sys
import time
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache, lru_cache

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from robot.judging import Entrant, check_log, judge
from robot.logs import read_log
from robot.logs.decoding import decode, split_lines
from robot.logs.documents import text_of
from robot.reports.documents.check_report import CheckReports
from robot.reports.documents.receipts import Receipt, problem_cards, receipt_letter
from robot.reports.i18n.voice import Voice
from robot.reports.output.rendering import Renderer
from robot.reports.output.results_json import results_json
from robot.rulebook import Timetable, load_rules
from tests.support.documents import BUILDERS
from tests.support.mails import zipped
from tests.support.paths import ROOT

# Processor seconds for one input, which takes a few at worst. Quadratic work on a long repeat takes minutes.
BUDGET = 30
MEMORY = 2 * 2**30
MOST_BYTES = 400_000
MOST_IN_DOCUMENT, MOST_CELLS = 5000, 30  # characters, and cells of a row
NOW = datetime(2018, 10, 7, 8, tzinfo=UTC)

rules_named = cache(load_rules)


def fault(pattern):
    [path] = (ROOT / "tests" / "faults").glob(pattern)
    return path.read_text("utf-8")


CABRILLO, PARTNER, ADIF = fault("00*/EW1AA.cbr"), fault("00*/EW2BB.cbr"), fault("24*/EW1AA.adi")
LISTENER = (
    "CALLSIGN: EW1-001\nQSO: 3560 CW 2018-10-07 0434 EW2BB 003 CT EW1AA 001 FR\n0441 PH EW2BB 007 CT EW1AA\n"
)
WORLDWIDE = """START-OF-LOG: 3.0
CALLSIGN: K1AA
CATEGORY-OPERATOR: MULTI-OP
CATEGORY-TRANSMITTER: ONE
OPERATORS: K1AA K1BB
CLUB: Example Club
QSO: 14020 CW 2024-11-23 1200 K1AA 599 05 DL1BB 599 14 0
QSO: 7020 CW 2024-11-23 1201 K1AA 599 05 VE1CC/MM 599 05 1
QSO: 21020 CW 2024-11-23 1202 K1AA 599 05 KH6/W2DD 599 31 0
END-OF-LOG:
"""
EDI = """[REG1TEST;1]
PCall=OK2AA
PWWLo=JN89JM
PSect=SINGLE
PBand=144 MHz
RName=Jan Novak
SPowe=100
[QSORecords;2]
260118;0804;OK1BB;1;59;001;59;005;;JO70UK;;;;;
260118;0807;OK1CC;2;599;002;599;010;;JN69OU;;;;;
"""
# The rules, a log, and its partner's.
SAMPLES = [
    *(("by-cup-2018", log, PARTNER) for log in (CABRILLO, fault("11*/EW1AA.txt"), ADIF, LISTENER)),
    ("nakhodka-2020", fault("30*/UA0LAA.cbr"), fault("30*/RW0LBB.cbr")),
    ("cq-ww-cw", WORLDWIDE, "CALLSIGN: DL1BB\nQSO: 14020 CW 2024-11-23 1200 DL1BB 599 14 K1AA 599 05"),
    ("ok-vhf-activity", EDI, EDI.replace("OK1BB", "OK2AA").replace("=OK2AA", "=OK1BB")),
]
RULES = sorted({rules for rules, _, _ in SAMPLES} | {"by-championship-2013-cw", "nrau-baltic-2022-cw"})
PIECES = st.sampled_from(
    [
        *" \t\n\r\0\x1a\xa0#,;:./\\-<>[]=@?()0159AOж²٣ßİ\u0301\ufeff\u2028",
        "QSO:",
        "X-QSO:",
        "CALLSIGN:",
        "NAME:",
        "OPERATORS:",
        "CATEGORY:",
        "SOAPBOX: claim",
        "START-OF-LOG:",
        "<EOR>",
        "<EOH>",
        "<CALL:99>",
        "<FREQ:3>1e9",
        "[QSORecords;9]",
        "[REG1TEST;1]",
        "ERROR",
        "SWL",
        "599",
        "59001",
        "DUPE",
        "EW1AA",
        "EW2BB",
        "Q1Q/0",
        "RR99XX",
        "0000",
        "2359",
        "1.2G",
        "CHECKLOG",
        "0001-01-01",
        "2199-12-31",
        "9" * 30,
        "тренер",
        "КМС",
        "М.С.",
        "группа В",
        "один оператор",
        "Иванов",
    ]
) | st.text(st.characters(codec="utf-8"), max_size=4)
_UNITS = (r"[^\n]*\n?", r"<[^<]*|[^<]+", r"\w+|\W", r"(?s).")  # lines, ADIF's fields, words, characters


@st.composite
def mutated(draw, text):
    for _ in range(draw(st.integers(0, 5))):
        units = re.findall(draw(st.sampled_from(_UNITS)), text) or [""]
        at, other = (draw(st.integers(0, len(units) - 1)) for _ in range(2))
        piece = draw(PIECES | st.sampled_from(["", units[at], units[other]]))
        times = draw(st.sampled_from([1] * 12 + [2, 3, 40, 4500]))
        piece = (piece + draw(st.sampled_from(["", "", " "]))) * min(times, MOST_BYTES // (len(piece) + 1))
        units[at : at + draw(st.sampled_from([0, 1, 1, 1, 1, 3, len(units)]))] = [piece]
        text = "".join(units)[:MOST_BYTES]
    data = text.encode(draw(st.sampled_from(["utf-8", "utf-8", "cp1251", "utf-16"])), "replace")
    at = draw(st.integers(0, len(data)))
    return data[:at] + draw(st.just(b"") | st.binary(max_size=2)) + data[at:]


@st.composite
def inputs(draw):
    rules, log, partner = draw(st.sampled_from(SAMPLES))
    return draw(st.just(rules) | st.sampled_from([rules, *RULES])), draw(mutated(log)), partner.encode()


@lru_cache(maxsize=1000)
def built(kind, rows_as_json):
    """A document holds the time of its making, and Hypothesis needs the same bytes for the same choices."""
    return BUILDERS[kind](json.loads(rows_as_json))


@st.composite
def documents(draw):
    """A log in a document. The damage is to the log, to the XML in the file, or to the file's bytes."""
    rules, log, partner = draw(st.sampled_from(SAMPLES))
    text = decode(draw(mutated(log)))[:MOST_IN_DOCUMENT] if draw(st.booleans()) else log
    lines = ["".join(filter(str.isprintable, line)) for line in text.splitlines()]
    rows = [line.split()[:MOST_CELLS] or "" for line in lines] if draw(st.booleans()) else lines
    data = built(draw(st.sampled_from(sorted(BUILDERS))), json.dumps(rows))
    if data.startswith(b"PK") and draw(st.booleans()):
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            parts = {name: package.read(name) for name in package.namelist()}
        name = draw(st.sampled_from(sorted(parts)))
        data = zipped(parts | {name: draw(mutated(parts[name].decode()))})
    for _ in range(draw(st.sampled_from([0, 0, 1, 5]))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.binary(min_size=1, max_size=4)) + data[at + draw(st.integers(0, 4)) :]
    return rules, data, partner.encode()


def assert_located(log, problems):
    count = len(split_lines(text_of(log.source)))
    assert all(problem.line is None or 1 <= problem.line <= count for problem in problems)
    assert set(log.unreadable) <= {problem.line for problem in problems}
    assert log.qsos or any(problem.severity == "error" for problem in problems)


def survive(name, data, partner):
    """Returns the log as the rules read it."""
    began = time.process_time()
    bare = read_log(data)
    assert_located(bare, bare.problems)
    assert all(Voice("ru")(card.text) for card in problem_cards(bare.problems, bare, None))

    rules, renderer = rules_named(name), Renderer()
    log, other = (read_log(content, Timetable(rules).shape) for content in (data, partner))
    checked = check_log(log, rules)
    assert_located(log, checked.problems)
    status = "accepted" if checked.accepted else "correction"
    receipt = Receipt(1, status, log.callsign, "robot@example.org", NOW, checked.problems, [], None)
    letter = receipt_letter(receipt, checked)
    assert len(renderer.text(letter)) < len(renderer.html(letter)) < 300_000

    results = judge(
        map(Entrant, {entry.callsign: entry for entry in (other, log) if entry.callsign}.values()), rules
    )
    assert b"".join(results_json(results, {}))
    reports = CheckReports(results)
    for call in results.entries:
        assert len(renderer.text(reports.document(call))) < 50_000 + 3000 * len(log.qsos + log.unreadable)
    assert time.process_time() - began < BUDGET
    return log


def cap_memory():
    with suppress(ImportError, ValueError):  # Windows has no such limit, and macOS may refuse it
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))


def fuzz(examples, seeded, cases):
    @settings(
        max_examples=examples,
        derandomize=seeded,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(cases)
    def run(case):
        survive(*case)

    run()


if __name__ == "__main__":
    cap_memory()
    if sys.argv[1] == "seeded":
        fuzz(200, True, inputs())
        fuzz(40, True, documents())
    else:
        end, count = time.monotonic() + 60 * float(sys.argv[1]), 0
        while time.monotonic() < end:
            fuzz(200, False, inputs())
            fuzz(40, False, documents())
            count += 240
            print(f"{count} inputs, no fault", flush=True)
