"""The catalogue with a made-up member of set A, and mirrors on a loopback server."""

import gzip
import io
import os
import re
import ssl
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import certifi
import pytest
import trustme

from dsraco.errors import InputError
from dsraco.paths import cache_folder
from dsraco.problem import catalogue
from dsraco.problem.catalogue import mirrors as download
from dsraco.problem.catalogue.importing import import_path, import_zip
from dsraco.problem.generator import generate
from dsraco.problem.io.text import MAX_BYTES
from dsraco.problem.io.writing import vrp_text
from tests.instances import one_way_tsp

NAME = "A-n6-k2"
INSTANCE = generate(5, route_size=3, name=NAME)
COPY = vrp_text(replace(INSTANCE, name="a copy", vehicles=2)).replace(" ", " \t").encode()
OTHER = vrp_text(generate(5, seed=2, name=NAME)).encode()
ONE_WAY = replace(one_way_tsp(7), name="ow7")


@pytest.fixture(autouse=True)
def listed(monkeypatch):
    entry = catalogue.Entry(NAME, "A", 5, 40, 2, 300, 290, INSTANCE.fingerprint, 4, "made up")
    one_way = catalogue.tsp_entry("ow7", "atsp", 7, 900, ONE_WAY.fingerprint, "made up")
    monkeypatch.setattr(catalogue, "_entries", lambda: (entry, one_way))


@pytest.fixture
def mirrors(monkeypatch):
    """Call it with the kinds of mirror to offer. It returns the list of requested paths."""
    requests, finished = [], threading.Event()
    bodies = {"good": COPY, "other": OTHER, "page": b"<html>Sign in</html>"}
    bodies["one-way"] = vrp_text(ONE_WAY).encode()
    bodies["huge"] = COPY + b"\n" * download.LARGEST_FILE

    class Mirror(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            kind = self.path.split("/")[1]
            if kind == "silent":
                finished.wait(30)
            elif kind != "hangup":
                self.send_response(200 if kind in bodies else 404)
                self.end_headers()
                self.wfile.write(bodies.get(kind, b""))

        def log_message(self, *_):
            """Keeps the test output clean."""

    server = ThreadingHTTPServer(("127.0.0.1", 0), Mirror)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def offer(*kinds):
        base = f"http://127.0.0.1:{server.server_port}"
        urls = [f"{base}/{kind}/{{family}}/{{name}}.vrp" for kind in kinds]
        paths = [mirror.partition(".com")[2] for mirror in download.MIRRORS["TSPLIB"]]
        tsplib = [f"{base}/{kind}{path}" for kind, path in zip(kinds, paths, strict=False)]
        monkeypatch.setattr(download, "MIRRORS", {"Augerat": urls, "TSPLIB": tsplib})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("DSRACO_OFFLINE", "0")
        return requests

    yield offer
    finished.set()
    server.shutdown()
    server.server_close()


def cached():
    return sorted(path.name for path in cache_folder().rglob("*") if path.is_file())


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_a_download_falls_back_and_is_cached(mirrors):
    requests = mirrors("missing", "hangup", "page", "other", "huge", "good", "unused")
    assert NAME not in catalogue.names_on_disk() and not requests
    assert catalogue.load(NAME) == INSTANCE
    assert catalogue.load(NAME) == INSTANCE
    assert requests[5:] == ["/good/A/A-n6-k2.vrp"]
    assert NAME in catalogue.names_on_disk() and cached() == ["A-n6-k2.vrp"]


def test_a_tsplib_download_is_pinned_and_checked(mirrors):
    assert all(re.search("/[0-9a-f]{40}/", url) for url in sum(download.MIRRORS.values(), ()))
    assert catalogue.name_of(ONE_WAY) is None  # so a link or a plan holds the whole instance
    requests = mirrors("other", "one-way")
    assert catalogue.load("OW7") == catalogue.load_local("ow7") == ONE_WAY
    assert requests[0].endswith("/TSPLIB95/atsp/ow7.atsp") and len(requests) == 2
    assert (cached(), catalogue.name_of(ONE_WAY)) == (["ow7.atsp"], "ow7")


def test_import_takes_tsplibs_gzipped_files():
    packed = gzip.compress(vrp_text(ONE_WAY).encode())
    imported = import_zip(zipped({"x.atsp.gz": packed, "cut.tsp.gz": packed[:30]}))
    assert imported.names == ("ow7",) and "damaged" in imported.skipped[0]


def test_a_silent_mirror_times_out(mirrors, monkeypatch):
    mirrors("silent")
    monkeypatch.setattr(download, "TIMEOUT_SECONDS", 0.1)
    with pytest.raises(InputError, match="timed out"):
        catalogue.load(NAME)


def test_a_failed_download_says_what_to_do_and_stores_nothing(mirrors):
    mirrors("missing", "other")
    with pytest.raises(InputError, match=r"Not Found.*not those of.*dsraco instances import"):
        catalogue.load(NAME)
    assert cached() == []


def test_offline_means_no_request(mirrors, monkeypatch):
    requests = mirrors("good")
    monkeypatch.setenv("DSRACO_OFFLINE", "1")
    with pytest.raises(InputError, match="DSRACO_OFFLINE"):
        catalogue.load(NAME)
    assert requests == []


def test_a_damaged_cache_is_named_and_then_mended(mirrors):
    catalogue.store(INSTANCE)
    next(cache_folder().rglob("*.vrp")).write_bytes(OTHER)
    with pytest.raises(InputError, match="holds other numbers"):
        catalogue.load(NAME)
    mirrors("good")
    assert catalogue.load(NAME) == catalogue.load_local(NAME) == INSTANCE


def test_an_unwritable_cache_does_not_stop_a_download(mirrors):
    mirrors("good")
    cache_folder().write_bytes(b"a file where the folder should be")
    assert catalogue.load(NAME) == INSTANCE
    with pytest.raises(InputError, match="DSRACO_CACHE"):
        catalogue.store(INSTANCE)


def test_the_first_true_copy_in_the_users_folders_is_used(tmp_path, monkeypatch):
    for folder, data in [("one", OTHER), ("two/A", COPY)]:
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / f"{NAME}.vrp").write_bytes(data)
    folders = [str(tmp_path / name) for name in ("none", "one", "two")]
    monkeypatch.setenv("DSRACO_INSTANCES", os.pathsep.join(folders))
    assert catalogue.load(NAME) == INSTANCE
    with pytest.raises(InputError, match="not in the catalogue"):
        catalogue.load(str(tmp_path / "two" / "A" / f"{NAME}.vrp"))


def test_references_follow_the_numbers_and_the_fleet():
    renamed = replace(INSTANCE, name="mine")
    costs = [catalogue.reference_cost(renamed, fleet) for fleet in (None, 1, 2, 3, 4, 9)]
    assert costs == [290, None, 300, None, 290, 290]
    assert catalogue.reference_cost(INSTANCE.with_exact_distances()) is None
    assert catalogue.best_solution(NAME) is None


def test_import_from_a_zip_goes_by_numbers_not_file_names():
    members = {"../x.VRP": COPY, f"{NAME}.vrp": OTHER, "__MACOSX/._x.vrp": b"\0", "a.txt": b""}
    imported = import_zip(zipped(members))
    assert imported.names == (NAME,)
    assert imported.skipped == (
        f"{NAME}.vrp: Its numbers match no instance of Augerat's or TSPLIB's.",
    )
    assert catalogue.load(NAME) == INSTANCE and cached() == ["A-n6-k2.vrp"]


def test_import_from_a_folder_or_file(tmp_path):
    file = tmp_path / "sets" / "deep" / "copy.vrp"
    file.parent.mkdir(parents=True)
    file.write_bytes(COPY)
    assert import_path(tmp_path / "sets").names == import_path(file).names == (NAME,)


def test_bad_archives():
    for data, message in [
        (b"text", "not a zip"),
        (zipped({"a.txt": b""}), "no .vrp, .tsp or"),
        (zipped({"a.vrp": b" " * (MAX_BYTES + 1)}), "Unpacked.*50 MB"),
    ]:
        with pytest.raises(InputError, match=message):
            import_zip(data)


def test_a_download_needs_no_certificates_from_the_system(monkeypatch, tmp_path):
    class Mirror(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Length", str(len(COPY)))
            self.end_headers()
            self.wfile.write(COPY)

    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "roots.pem")
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"https://127.0.0.1:{server.server_port}/"
        monkeypatch.setattr(download, "MIRRORS", {"Augerat": [url]})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("DSRACO_OFFLINE")
        try:
            with pytest.raises(InputError, match="CERTIFICATE_VERIFY_FAILED"):
                catalogue.load(NAME)
            monkeypatch.setattr(certifi, "where", lambda: str(tmp_path / "roots.pem"))
            assert catalogue.load(NAME) == INSTANCE
        finally:
            server.shutdown()


def test_the_listing_of_what_is_on_disk_agrees_with_each_file(tmp_path, monkeypatch):
    assert catalogue.names_on_disk() == set()
    (tmp_path / "A").mkdir()
    (tmp_path / "A" / f"{NAME}.vrp").write_bytes(COPY)
    monkeypatch.setenv("DSRACO_INSTANCES", str(tmp_path))
    assert catalogue.names_on_disk() == {NAME}
