"""`nearfield recordings`, with a made-up manifest and a server on loopback."""

import hashlib
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from nearfield.instruments.layout import Layout
from nearfield_conformance.commands import main
from nearfield_fixtures import recordings


def entry(name, path, files):
    hashes = {file: hashlib.sha256(data).hexdigest() for file, data in files.items()}
    return recordings.Recording(
        name, "A test", "Nobody", "MIT", "o/r", "c0", path, hashes, Layout()
    )


MANIFEST = {
    "a.s1p": entry("a.s1p", "data/a b+.s1p", {"a.s1p": b"A"}),
    "scan": entry("scan", "points", {"x1_y1.csv": b"1", "x2_y1.csv": b"2"}),
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        data = self.server.files.get(self.path)
        self.send_response(404 if data is None else 200)
        self.end_headers()
        self.wfile.write(data or b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        server.files = {
            "/o/r/c0/data/a%20b%2B.s1p": b"A",
            "/o/r/c0/points/x1_y1.csv": b"1",
            "/o/r/c0/points/x2_y1.csv": b"2",
        }
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture
def run(server, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(recordings, "manifest", lambda: MANIFEST)
    monkeypatch.setenv("NEARFIELD_RECORDINGS", str(tmp_path))

    def run(*words):
        code = main(["recordings", *words, "--mirror", f"http://127.0.0.1:{server.server_port}"])
        return code, "".join(capsys.readouterr())

    return run


def test_listing_gives_credit_and_fetches_nothing(run, server):
    code, out = run()
    assert (code, server.asked) == (0, [])
    assert "credit: Nobody; licence: MIT" in out
    assert run("verify")[0] == 3


def test_download_fetches_each_file_once(run, server, tmp_path):
    assert run("download", "a.*")[0] == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.s1p"]
    assert run("download")[0] == run("download")[0] == run("verify")[0] == 0
    assert sorted(server.asked) == sorted(server.files)
    assert (tmp_path / "scan" / "x2_y1.csv").read_bytes() == b"2"


def test_a_wrong_download_is_not_kept(run, server, tmp_path):
    server.files["/o/r/c0/data/a%20b%2B.s1p"] = b"changed upstream"
    code, out = run("download", "a.s1p")
    assert (code, list(tmp_path.iterdir())) == (1, [])
    assert "SHA256" in out


def test_half_a_folder_is_absent_and_resumes(run, server):
    last = server.files.pop("/o/r/c0/points/x2_y1.csv")
    assert run("download", "scan")[0] == 1
    assert run("verify", "scan")[0] == 3
    server.files["/o/r/c0/points/x2_y1.csv"] = last
    assert run("download", "scan")[0] == 0
    assert server.asked.count("/o/r/c0/points/x1_y1.csv") == 1


def test_a_file_that_differs_is_reported_and_left_alone(run, tmp_path):
    (tmp_path / "a.s1p").write_bytes(b"mine")
    assert run("verify", "a.s1p")[0] == run("download", "a.s1p")[0] == 1
    assert (tmp_path / "a.s1p").read_bytes() == b"mine"


@pytest.mark.parametrize(("second", "code"), [(b"2", 0), (b"3", 1)])
def test_a_packed_folder_is_verified_by_its_files(run, tmp_path, second, code):
    (points := tmp_path / "points").mkdir()
    (points / "x1_y1.csv").write_bytes(b"1")
    (points / "x2_y1.csv").write_bytes(second)
    shutil.make_archive(tmp_path / "scan", "xztar", points)
    assert run("verify", "scan")[0] == code


def test_an_unknown_name_is_bad_usage(run):
    code, out = run("verify", "nothing*")
    assert code == 2
    assert "no recording matches" in out
