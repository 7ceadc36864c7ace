from pathlib import Path

from kombu import Connection

from roster_site import spool
from roster_site.celery import app


def test_the_site_uses_it():
    assert isinstance(app.connection().transport, spool.Transport)


def test_a_worker_never_sees_a_message_that_is_half_written(tmp_path, monkeypatch):
    folders = {"data_folder_in": str(tmp_path), "data_folder_out": str(tmp_path)}
    queue = Connection(transport=spool.Transport, transport_options=folders).SimpleQueue("rosters")
    write, seen = Path.write_text, []

    def write_slowly(path, text):
        path.touch()
        seen.append(queue.qsize())
        write(path, text)

    monkeypatch.setattr(Path, "write_text", write_slowly)
    for number in range(3):
        queue.put(number)
    assert seen == [0, 1, 2]
    assert [queue.get_nowait().payload for _ in range(3)] == [0, 1, 2]
