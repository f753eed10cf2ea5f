"""The bundled data, and the INPC download against a server on loopback."""

import hashlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from laplace_lib import datasets

MADE_UP = [0.25, -0.1, 0.0]


def reply(values):
    return json.dumps([{"data": "01/08/1999", "valor": f"{value:.2f}"} for value in values])


@pytest.fixture
def bank(monkeypatch, tmp_path):
    """A stand-in for the bank, whose series is MADE_UP."""
    finished = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            if server.body is None:
                finished.wait()
                return
            self.send_response(server.troubles.pop(0) if server.troubles else server.status)
            self.end_headers()
            self.wfile.write(server.body.encode())

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests = 0
    server.status = 200
    server.body = reply(MADE_UP)
    server.cache = tmp_path / "inpc.csv"
    server.troubles = []
    server.pauses = []
    monkeypatch.setattr(datasets, "time", SimpleNamespace(sleep=server.pauses.append))
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setattr(datasets, "INPC_URL", f"http://127.0.0.1:{server.server_port}/")
    monkeypatch.setattr(datasets, "INPC_DIGEST", hashlib.sha256(b"0.2500,-0.1000,0.0000").hexdigest())
    monkeypatch.setattr(datasets, "TIMEOUT_SECONDS", 10)
    monkeypatch.setattr(datasets.platformdirs, "user_cache_path", lambda name: tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("LAPLACE_DATA_DIR", raising=False)
    monkeypatch.delenv("LAPLACE_OFFLINE")
    yield server
    finished.set()
    server.shutdown()
    server.server_close()


def test_bundled_sizes():
    sizes = {"flood": 33, "iq": 52, "bmi": 50, "yarn": 100, "exchange_rates": 25 + 40 + 55 + 55}
    assert {name: len(datasets.load(name)) for name in sizes} == sizes
    with pytest.raises(ValueError, match="Unknown data set 'floods'"):
        datasets.load("floods")


def test_a_download_is_cached_and_a_broken_cache_replaced(bank):
    assert datasets.load("inpc").tolist() == datasets.load("inpc").tolist() == MADE_UP
    assert bank.requests == 1
    bank.cache.write_text("month,inpc\n")
    assert (datasets.load("inpc").tolist(), bank.requests) == (MADE_UP, 2)


@pytest.mark.parametrize(
    "status, body, cause",
    [
        (200, "[]", "wrong digest"),
        (200, reply([0.25, -0.1, 0.01]), "wrong digest"),
        (200, "<html>Sorry</html>", "not the expected JSON"),
        (502, "<html>Sorry</html>", "download failed"),
        (200, None, "timed out"),
    ],
)
def test_a_bad_reply_is_refused_and_not_cached(bank, monkeypatch, status, body, cause):
    bank.status = status
    bank.body = body
    if body is None:
        monkeypatch.setattr(datasets, "TIMEOUT_SECONDS", 0.2)
    with pytest.raises(datasets.DataUnavailable, match=f"{cause}.*LAPLACE_DATA_DIR"):
        datasets.load("inpc")
    assert not bank.cache.exists()


@pytest.mark.parametrize("troubles", [[503], [429, 502]])
def test_a_passing_trouble_is_waited_out(bank, troubles):
    bank.troubles = list(troubles)
    assert datasets.load("inpc").tolist() == MADE_UP
    assert bank.pauses == [0, 2, 6][: len(troubles) + 1] and bank.requests == len(bank.pauses)


@pytest.mark.parametrize(
    "status, body, tries", [(503, "", 3), (200, "<html>", 3), (404, "", 1), (200, "[]", 1)]
)
def test_only_what_may_pass_is_tried_again(bank, status, body, tries):
    bank.status = status
    bank.body = body
    with pytest.raises(datasets.DataUnavailable):
        datasets.load("inpc")
    assert bank.requests == tries


@pytest.mark.parametrize("name", ["inpc.json", "inpc.csv"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_banks_reply_saved_by_hand(bank, monkeypatch, tmp_path, name, encoding):
    (tmp_path / "own").mkdir()
    monkeypatch.setenv("LAPLACE_DATA_DIR", str(tmp_path / "own"))
    (tmp_path / "own" / name).write_text(reply(MADE_UP), encoding)
    assert datasets.load("inpc").tolist() == MADE_UP
    (tmp_path / "own" / name).write_text(reply(MADE_UP)[:-9], encoding)
    with pytest.raises(datasets.DataUnavailable, match=f"{name} is not the expected JSON"):
        datasets.load("inpc")
    assert bank.requests == 0


def test_a_cache_of_the_first_release_opens(bank):
    bank.cache.write_text("month,inpc\n1999-08,0.25\n1999-09,-0.1\n1999-10,0.0\n")
    assert (datasets.load("inpc").tolist(), bank.requests) == (MADE_UP, 0)


def test_offline_and_local_files_make_no_request(bank, monkeypatch, tmp_path):
    monkeypatch.setenv("LAPLACE_OFFLINE", "1")
    with pytest.raises(datasets.DataUnavailable, match="LAPLACE_OFFLINE"):
        datasets.load("inpc")
    (tmp_path / "own").mkdir()
    (tmp_path / "own/inpc.csv").write_text("month,value\na,0.25\nb,-0.1\nc,0\n")
    monkeypatch.setenv("LAPLACE_DATA_DIR", str(tmp_path / "own"))
    assert (datasets.load("inpc").tolist(), bank.requests) == (MADE_UP, 0)
