import http.server
import io
import threading
import zipfile

import pytest

from cpsched import InputError, read_problem
from cpsched.bench import download, fetch, suites
from cpsched.io import nrp
from tests.support import NRP, data


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(suites, "cache", lambda suite: tmp_path / "cache" / suite)
    return tmp_path / "cache"


@pytest.fixture
def site(cache, monkeypatch):
    """A server on loopback in place of the real one, for a suite of one instance of our own."""
    content, released = {}, threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            if "body" not in content:
                released.wait(60)
                return
            self.send_response(200)
            self.end_headers()
            self.wfile.write(content["body"])

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        known = suites.Known("nrp", "Instance1.txt", 0, "", suites.fingerprint(nrp.parse(NRP)))
        monkeypatch.setattr(suites, "catalogue", lambda: [known])
        monkeypatch.setitem(download.ADDRESSES, "nrp", f"http://127.0.0.1:{server.server_port}/all.zip")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield content
        released.set()
        server.shutdown()


def test_other_line_ends_comments_and_folders_pass_and_no_path_is_followed(site, cache):
    site["body"] = zipped(**{"../../site/INSTANCE1.txt": f"# A comment\n{NRP}".replace("\n", "\r\n"), "../stray": "x"})
    assert read_problem(fetch("nrp") / "Instance1.txt") == nrp.parse(NRP)
    assert [path.name for path in cache.parent.rglob("*") if path.is_file()] == ["Instance1.txt"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (zipped(**{"Instance1.txt": NRP.replace("Ben,2,L,2", "Ben,2,L,3")}), "is not the problem"),
        (zipped(**{"Instance2.txt": NRP}), "Instance1.txt is missing"),
        (zipped(**{"Instance1.txt": " " * 30_000_000}), "more than the limit of 10 MB"),
        (b"<html>Moved</html>", "not a readable zip"),
        (None, "cannot be downloaded: timed out. Download it .* --from FILE.zip` to put it in"),
    ],
    ids=["changed", "missing", "huge", "no zip", "no answer"],
)
def test_a_bad_download_keeps_nothing(site, cache, body, message):
    site.update({"body": body} if body else {})
    with pytest.raises(InputError, match=message):
        fetch("nrp", timeout=60 if body else 0.2)
    assert not (cache / "nrp").exists()


@pytest.mark.parametrize(("suite", "files"), [("nrp", 24), ("inrc2", 7)])
def test_the_real_suites_have_the_known_fingerprints(cache, suite, files):
    assert len(list(fetch(suite, data(suite)).iterdir())) == files


def test_the_papers_instances_have_the_known_fingerprints():
    known = [each.fingerprint for each in suites.catalogue() if each.suite == "papers"]
    assert [instance.fingerprint for instance in suites.instances(["papers"])] == known
