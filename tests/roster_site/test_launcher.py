import socket
from urllib.request import urlopen

from tests.processes import running_site, wardroster


def test_an_empty_hospital_answers_and_the_demo_will_not_take_it_over(tmp_path):
    with running_site("serve", tmp_path / "data") as site:
        assert urlopen(f"{site.url}/healthz").status == 200
        assert urlopen(f"{site.url}/static/css/site.css").status == 200
        assert "Try as" not in urlopen(site.url).read().decode()
        assert "Make the admin" in urlopen(site.printed(r"(http\S+/join/\S+)")).read().decode()
    done = wardroster("demo", "--port", 0, "--data-dir", tmp_path / "data")
    assert done.returncode == 2 and "belongs to a real hospital" in done.stderr


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = wardroster("demo", "--port", taken.getsockname()[1], "--data-dir", tmp_path)
    assert done.returncode == 2 and "cannot listen on 127.0.0.1" in done.stderr
