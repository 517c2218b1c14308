"""A log that is uploaded in a document."""

from tests.support.documents import ROWS, xlsx


def test_a_faulty_row_of_a_workbook_is_mended_on_the_page(site, desk):
    visitor = site.upload(content=xlsx([*ROWS, ["0715", "EW5EE", "004", "FR"]]), name="EW1AA.xlsx")
    [request] = desk.work()
    assert [part.get_filename() for part in request.message.iter_attachments()] == ["EW1AA.cbr"]
    visitor.open(visitor.url)
    line = visitor.page.find("textarea", {"name": "line-7"}).get_text()
    visitor.submit("/mend", having="line-7", **{"line-7": f"{line} 005 CT"})
    assert [letter.kind for letter in desk.work()] == ["accepted"]
    assert visitor.fact("qsos") == "4"
    assert desk.submissions()[-1].file_name == "EW1AA.txt"
