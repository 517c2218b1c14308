import pytest

from tests.office.conftest import desk
from tests.support.pages import Site

__all__ = ["desk", "site"]


@pytest.fixture
def site(desk):
    pages = Site(desk)
    yield pages
    pages.close()
