import pytest

from robot.errors import ServiceError
from tests.support.world import DEADLINE, HOUR, kinds


def test_the_heading_changes_with_the_folder_though_the_robot_stops_just_then(desk, monkeypatch):
    def stop(*_):
        raise OSError("stopped")

    desk.send_log()
    desk.work(DEADLINE + HOUR)
    desk.decide("publish preliminary")
    with monkeypatch.context() as patch:
        patch.setattr("robot.office.results.site_folder._unveil", stop)
        with pytest.raises(ServiceError):
            desk.work()
    assert "protocol.pdf" in desk.public_files()
    assert desk.look(lambda state: state.phase(desk.now)) == "preliminary"
    assert kinds(desk.work()) == ["results"]
