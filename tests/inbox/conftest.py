from tests.office.conftest import desk, judge_cli, two_logs

__all__ = ["desk", "judge_cli", "two_logs"]
