import pytest

from tests.support.desk import share_compiled_sql


@pytest.fixture
def desk(desk, monkeypatch):
    share_compiled_sql(monkeypatch)
    return desk


@pytest.fixture
def two_logs(desk):
    return desk.send_two_logs()


@pytest.fixture
def judge_cli(desk_cli):
    """`logrobot judge`, with a reason."""
    return lambda command, *more: desk_cli("judge", *command.split(), "--reason", "По видеозаписи", *more)


@pytest.fixture
def written(desk, desk_cli):
    """The text of one of the files that `logrobot results` writes."""

    def text_of(name):
        assert desk_cli("results", "--out", desk.folder / "out").status == 0
        return (desk.folder / "out" / name).read_text("utf-8-sig")

    return text_of
