from tests.office.conftest import desk, two_logs
from tests.web.conftest import site

__all__ = ["desk", "site", "two_logs"]
