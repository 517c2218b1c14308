"""A TLS context is built once, and again when its certificate file changes."""

import pytest
import trustme

from robot.errors import UsageError
from robot.mail.account import Server


@pytest.fixture
def ca_file(tmp_path):
    trustme.CA().cert_pem.write_to_path(tmp_path / "ca.pem")
    return tmp_path / "ca.pem"


def context(ca_file):
    return Server("mail.example.org", ca_file=str(ca_file)).tls()


def test_a_context_is_kept_until_its_file_changes(ca_file, monkeypatch):
    monkeypatch.setattr("robot.mail.tls._KEEP_SECONDS", 10**12)
    first = context(ca_file)
    assert context(ca_file) is first
    trustme.CA().cert_pem.write_to_path(ca_file)
    assert context(ca_file) is not first


def test_a_file_that_is_gone_is_noticed(ca_file):
    context(ca_file)
    ca_file.unlink()
    with pytest.raises(UsageError, match="ca_file"):
        context(ca_file)
