"""A QSO is mended and typed by its fields, and nothing that was typed is lost."""

import tarfile
from datetime import datetime

import pytest

from tests.support.mails import faulty_log, log
from tests.support.pages import link_in
from tests.support.paths import ROOT
from tests.support.phrases import says
from tests.support.world import kinds

HEAD = {"call": "EW1AA", "name": "Иванов Иван Иванович, КМС", "email": "ew1aa@example.org"}
QSOS = {"time": ["0700", "0701", "0702"], "worked": ["EW2BB", "EW3CC", "EW4DD"], "sent-1": ["FR"]}
QSOS |= {"received-0": ["1", "2", "3"], "received-1": ["CT"] * 3}
TABLE = "CALL: EW1AA\nNAME: Иванов Иван Иванович, МС\nCATEGORY: SINGLE-OP\n"


def values(visitor, name):
    return [field.get("value") for field in visitor.page.select(f"[name='{name}']")]


def line_fields(visitor, line):
    fields = visitor.page.select(f"[name^=field-{line}-]")
    return {field["name"].removeprefix(f"field-{line}-"): field["value"] for field in fields}


def marked(visitor):
    return [field["name"] for field in visitor.page.select(".remarked input, .remarked select")]


def stored_qsos(desk):
    return [line for line in desk.submissions()[-1].content.decode().splitlines() if line.startswith("QSO")]


def paper(visitor, action="/paper", **typed):
    category = visitor.page.select("[name=category] option")[1]["value"]
    return visitor.submit(action, **HEAD | QSOS | {"category": category} | typed)


@pytest.mark.parametrize(
    ("line", "wrong", "mend"),
    [
        ("3550 CW 2013-10-06 0750 EW1AA 002 FR EW9ZZ 004", ["received-1"], {"received-1": "CT"}),
        ("3550 CW 2013-10-06 0790 EW1AA 002 FR EW9ZZ 004 CT", ["time"], {"time": "0750"}),
        ("3550 CW 2013-10-06 0790 EW1AA 002FR EW9ZZ 004CT", ["time"], {"time": "0750"}),
        ("3550 CW 2013-10-36 0750 EW1AA 002 FR EW9ZZ 004 CT", ["day"], {"day": "2013-10-06"}),
        ("3550 2013-10-06 0750 EW1AA 002 FR EW9ZZ 004 CT", ["mode"], {"mode": "CW"}),
        ("3550 CW 2013-10-06 0750 EW1AA 002 FR 004 CT", ["worked"], {"worked": "EW9ZZ"}),
        ("3550 CW 2013-10-06 0750 EW1AA 002 FR EW9ZZ 004 CT 17 OK", ["rest"], {"rest": ""}),
    ],
)
def test_a_fault_is_beside_its_field_and_is_mended_there(site, desk, line, wrong, mend):
    visitor = site.upload(content=log().replace(b"END-OF", f"QSO: {line}\r\nEND-OF".encode()))
    assert marked(visitor) == [f"field-7-{name}" for name in wrong]
    assert sorted("".join(line_fields(visitor, 7).values()).replace(" ", "")) == sorted(line.replace(" ", ""))
    visitor.submit("/mend", having="line-7", **{f"field-7-{name}": value for name, value in mend.items()})
    assert stored_qsos(desk)[1] == "QSO: 3550 CW 2013-10-06 0750 EW1AA 002 FR EW9ZZ 004 CT"
    assert kinds(desk.work()) == ["accepted", "correction"]


@pytest.mark.parametrize(
    "row",
    ["{} {} 00{} FR 005 {}", "{} {} 599 00{} FR 599 005 {}", "06.10.2013 {} 3550 CW {} 00{} FR 005 {}"],
)
def test_a_tables_line_keeps_the_tables_order(site, desk, row):
    def table(time):
        rows = [("0700", "EW2BB", 1, "CT"), ("0701", "EW3CC", 2, "CT"), (time, "EW4DD", 3, "OK")]
        return TABLE + "\n".join(row.format(*words) for words in rows)

    visitor = site.upload(content=table("0792").encode(), name="EW1AA.txt")
    assert marked(visitor) == ["field-6-time"]
    visitor.submit("/mend", having="line-6", **{"field-6-time": "0702"})
    assert desk.submissions()[-1].content.decode().splitlines() == table("0702").splitlines()


def test_a_qso_can_be_removed(site, desk):
    site.upload(content=faulty_log()).submit("/mend", having="line-7", **{"remove-7": "1"})
    assert len(stored_qsos(desk)) == 1
    assert desk.work()[-1].kind == "accepted"


def test_a_line_that_is_changed_in_two_ways_comes_back_with_both(site, desk):
    typed = {"field-7-received-0": "004", "line-7": "QSO: another"}
    visitor = site.upload(content=faulty_log()).submit("/mend", having="line-7", **typed)
    assert says(visitor, "entrant.mended_twice", line=7)
    assert line_fields(visitor, 7)["received-0"] == "004"
    assert "QSO: another" in visitor.text
    assert len(desk.submissions()) == 1


def test_serials_are_counted_and_the_district_is_typed_once(site, desk):
    visitor = site.visitor().open("/cw/paper")
    assert values(visitor, "sent-0")[:3] == ["001", "002", "003"]
    paper(visitor, more="1", **{"sent-0": ["001", "002", "007"]})
    assert values(visitor, "sent-0")[2:] == [f"{serial:03}" for serial in range(7, 23)]
    visitor.submit("/paper", **{"sent-0": ["001", "002", "003"]})
    assert [line.split()[6:8] for line in stored_qsos(desk)] == [[f"00{n}", "FR"] for n in (1, 2, 3)]
    assert kinds(desk.work()) == ["accepted"]


def test_date_band_and_zone_are_carried_down_and_reports_are_filled_in(site, desk):
    desk.contests[0]["rules"] = "cq-ww-cw"
    desk.now = datetime.fromisoformat("2024-11-25T23:00Z")
    typed = {"day": "2024-11-24", "band": ["20m", "", "15m"], "sent-1": "16", "received-1": ["16"] * 3}
    visitor = site.visitor().open("/cw/paper")
    paper(visitor, **typed, **{"received-0": values(visitor, "received-0")})
    assert stored_qsos(desk)[1:] == [
        "QSO: 20M CW 2024-11-24 0701 EW1AA 599 16 EW3CC 599 16",
        "QSO: 15M CW 2024-11-24 0702 EW1AA 599 16 EW4DD 599 16",
    ]


@pytest.mark.parametrize(
    ("typed", "qso", "name"),
    [
        ({"time": ["0700", "0791", "0702"]}, 2, "time"),
        ({"received-1": ["CT", "CT", ""]}, 3, "received-1"),
        ({"worked": ["EW2BB", "", "EW4DD"]}, 2, "worked"),
        ({"sent-1": []}, 1, "sent-1"),
    ],
)
def test_a_typed_fault_comes_back_beside_its_field(site, desk, typed, qso, name):
    visitor = paper(site.visitor().open("/cw/paper"), **typed)
    assert (visitor.status, marked(visitor)) == (400, [name])
    assert visitor.page.select(f"#qso-{qso} [name={name}][aria-invalid]")
    assert not says(visitor, "receipt.line", line=qso + 4)
    assert desk.mails() == []
    paper(visitor)
    assert kinds(desk.work()) == ["accepted"]


def test_a_faulty_paper_log_can_be_sent_as_it_is(site, desk):
    visitor = paper(site.visitor().open("/cw/paper"), time=["0700", "0791", "0702"])
    assert visitor.page.select("[name=as_is]")
    assert says(visitor.submit("/paper", as_is="1"), "entrant.qso_in_line", number=2)
    assert kinds(desk.work()) == ["correction"]


def test_a_repeat_names_the_earlier_qso_and_can_be_marked(site, desk):
    visitor = paper(site.visitor().open("/cw/paper"), worked=["EW2BB", "EW3CC", "EW2BB"])
    assert says(visitor.page.select_one("#qso-3"), "entrant.unmarked_dupe", earlier=1)
    visitor.submit("/paper", dupe=values(visitor, "dupe")[0])
    assert [line.endswith("DUPE") for line in stored_qsos(desk)] == [False, False, True]


def test_an_expired_cookie_gives_the_paper_log_back(site, desk):
    visitor = site.visitor().open("/cw/paper")
    visitor._cookies.clear()
    assert says(paper(visitor), "entrant.stale")
    assert (visitor.status, desk.mails()) == (400, [])
    visitor.submit("/paper")
    assert len(stored_qsos(desk)) == 3


def test_an_expired_cookie_gives_a_mended_line_back(site, desk):
    visitor = site.upload(content=faulty_log())
    visitor._cookies.clear()
    visitor.submit("/mend", having="line-7", **{"field-7-received-0": "004", "field-7-received-1": "CT"})
    assert (visitor.status, len(desk.submissions())) == (400, 1)
    visitor.submit("/mend", having="line-7")
    assert stored_qsos(desk)[1].endswith("EW9ZZ 004 CT")


def test_a_rate_limit_gives_the_paper_log_back_and_adding_rows_is_not_counted(site, desk):
    desk.top["web"]["uploads_per_minute"] = 1
    site.upload("EW2BB")
    visitor = site.visitor().open("/cw/paper")
    assert paper(visitor, more="1").status == 200
    assert visitor.submit("/paper").status == 429
    assert values(visitor, "worked")[:3] == QSOS["worked"]


def test_the_released_pages_still_take_a_paper_log_a_mend_and_a_protest(site, desk, tmp_path):
    with tarfile.open(ROOT / "tests" / "fixtures" / "0002" / "templates.tar.xz") as archive:
        archive.extractall(tmp_path / "released", filter="data")
    desk.top["templates_dir"] = str(tmp_path / "released" / "templates")
    visitor = site.visitor().open("/cw/paper")
    category = visitor.page.select("[name=category] option")[1]["value"]
    row = {"time": "0700", "worked": "EW2BB", "sent": "001 FR", "received": "001"}
    visitor.submit("/paper", more="1", category=category, **HEAD, **row)
    assert values(visitor, "sent")[:2] == ["001 FR", ""]
    visitor.submit("/paper")
    visitor.submit("/mend", having="line-5", **{"line-5": f"{stored_qsos(desk)[0]} CT"})
    receipt = desk.work()[-1]
    assert receipt.kind == "accepted"
    site.publish()
    site.visitor().open(link_in(receipt)).submit("/protest", line="5", text="We did work!")
    assert len(desk.protests()) == 1
