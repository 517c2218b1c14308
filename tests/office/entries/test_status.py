"""An entry is in a table or among the check logs, and has one status everywhere."""

import pytest

from tests.support.mails import log

NO_STANDING = '[[standing]]\nid = "teams"\ntitle = { en = "Teams" }\noperator = "multi"'


@pytest.mark.parametrize(
    ("header", "rules", "commands", "reason"),
    [
        ("CATEGORY: CHECKLOG", "", ["accept 1"], "declared"),
        ("CATEGORY: SINGLE-OP", NO_STANDING, ["accept 1"], "no_standing"),
        ("CATEGORY: SINGLE-OP", NO_STANDING, ["forgive 1"], "no_standing"),
        ("CATEGORY: SINGLE-OP", "", ["disqualify EW1AA"], "disqualified"),
    ],
)
def test_an_entry_in_no_table_is_a_check_log_everywhere(desk, desk_cli, header, rules, commands, reason):
    desk.change_rules(f"{rules}\n" + '[combined]\nstanding = "teams"' if rules else "")
    desk.send_log(content=log(header=header))
    desk.decide(*commands)
    assert [(row.callsign, row.reason) for row in desk.protocol().check_logs] == [("EW1AA", reason)]
    assert desk.history().received().status == "checklog"
    assert desk.statuses() == {1: "checklog"}
    assert desk_cli("status", "--json").json["contests"][0]["logs"] == {"checklog": 1}


def test_a_declared_check_log_is_ranked_once_a_judge_gives_it_a_category(desk):
    desk.send_log(content=log(header="CATEGORY: CHECKLOG"))
    desk.decide("category EW1AA SINGLE-OP")
    assert desk.statuses() == {1: "accepted"}
    assert list(desk.places()) == ["EW1AA"]


def test_the_public_list_shows_a_category_that_was_set_by_the_contests_own_letter(desk):
    desk.change_rules('[category_names]\nB = "MULTI-OP"')
    desk.send_log()
    desk.decide("category EW1AA B")
    assert desk.history().received().category.operator == "multi"
