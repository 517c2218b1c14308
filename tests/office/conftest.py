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
