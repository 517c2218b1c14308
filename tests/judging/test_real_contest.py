"""NRAU-Baltic 2022 CW against its committee's results: from files, and by mail."""

import csv
import json
from datetime import UTC, datetime

import pytest

from robot.rulebook import load_rules
from tests.support.judged import NRAU
from tests.support.mails import JUDGE, address, mail
from tests.support.paths import shared
from tests.support.phrases import says
from tests.support.world import DAY

pytestmark = pytest.mark.slow

DATA = "data/nrau-baltic-2022-cw"


def official(name):
    return list(csv.DictReader(shared(f"{DATA}/{name}").read_text("utf-8").splitlines()))


def assert_official(result):
    points = {(e["callsign"], qso["line"]): qso["points"] for e in result["entries"] for qso in e["qsos"]}
    lines = official("official-qsos.csv")
    due = {(row["callsign"], int(row["line"])): int(row["points"]) for row in lines if row["repeated"] == "0"}
    assert len(due) == 18_330
    assert {line: points[line] for line in due} == due

    repeated = {row["callsign"] for row in lines if row["repeated"] == "1"}
    scores = {entry["callsign"]: entry["score"] for entry in result["entries"]}
    due = {
        row["CALL"]: int(row["SCORE"])
        for row in official("official-results.csv")
        if row["CALL"] not in repeated
    }
    assert len(due) == 103
    assert {call: scores[call] for call in due} == due


def test_from_files(cli):
    assert_official(cli("score", shared(f"{DATA}/logs"), "--rules", NRAU, "--json").json)


def test_by_mail(world, office_cli):
    paths = sorted(shared(f"{DATA}/logs").iterdir())
    world.contests[0]["rules"] = NRAU
    mails = [mail(path.stem, {path.name: path.read_bytes()}, address(path.stem)) for path in paths]
    replies = world.answers(*mails, at=datetime(2022, 1, 9, 12, tzinfo=UTC))
    assert len(paths) == 166
    assert sorted(reply.recipient for reply in replies) == sorted(address(path.stem) for path in paths)
    [returned] = [reply for reply in replies if reply.kind not in ("accepted", "checklog")]
    assert says(returned, "problem.outside_contest")

    [digest] = world.run(at=world.clock() + 8 * DAY)
    assert digest.recipient == JUDGE
    assert says(digest, "digest.leaders", standing=load_rules(NRAU).standing[0].title)
    office_cli("results", "--out", world.folder / "out")
    assert_official(json.loads((world.folder / "out" / "results.json").read_bytes()))
