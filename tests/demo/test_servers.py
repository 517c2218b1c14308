import gc

from imapclient import IMAPClient

from robot.demo.servers import HOST, imap_server


def test_an_imap_connection_outlives_a_garbage_collection():
    with (
        imap_server("cw@example.org", "secret") as port,
        IMAPClient(HOST, port, ssl=False, timeout=5) as client,
    ):
        client.login("cw@example.org", "secret")
        for _ in range(3):
            gc.collect()
            assert client.select_folder("INBOX")[b"EXISTS"] == 0
