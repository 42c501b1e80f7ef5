"""Downloads are tried on a made-up suite, served from loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from hfsbench import InputError, Instance, suite
from hfsbench.instances.suites import public
from hfsbench.instances.suites.references import reference_for, references_by_name
from tests.optional import fetched

FILES = {f"shop_{at}": f"3 2\n2 1 \n{at} 2 3 \n4 5 6 \n".encode() for at in range(1, 31)}
GROUPS = {name: "small" if at < 10 else "big" for at, name in enumerate(FILES)}
PATHS = {name: f"/{GROUPS[name].capitalize()}_Size_Instances/{name}.txt" for name in FILES}


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        content = self.server.files.get(self.path)
        if content is None:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", len(content) + 10 * (self.path in self.server.cut_short))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror, bind_and_activate=False) as mirror:
        mirror.request_queue_size = 32
        mirror.server_bind()
        mirror.server_activate()
        mirror.files, mirror.asked, mirror.cut_short = {PATHS[name]: FILES[name] for name in FILES}, [], set()
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        for name in public.ADDRESSES:
            monkeypatch.setitem(public.ADDRESSES, name, f"http://127.0.0.1:{mirror.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield mirror
        mirror.shutdown()


@pytest.fixture
def made_up(monkeypatch):
    rows = [
        {"name": name, "group": GROUPS[name], "jobs": 3, "stages": 2, "sha256": hashlib.sha256(content).hexdigest()}
        for name, content in FILES.items()
    ]
    monkeypatch.setattr(public, "table", lambda _: rows)


def test_a_fetched_suite_can_be_used(cli, made_up):
    fetched = cli("instances", "fetch", "ff2020")
    assert (fetched.code, fetched.err) == (0, "")
    assert "30 of 30 files" in fetched.out
    assert suite("ff2020") == [Instance([2, 1], [[at, 4], [2, 5], [3, 6]]) for at in range(1, 31)]


def test_one_group_can_be_fetched_alone(cli, made_up, server):
    cli("instances", "fetch", "ff2020:small")
    assert len(server.asked) == len(suite("ff2020:small")) == 10


def test_nothing_downloads_unless_asked(cli, made_up, server):
    assert cli("instances").code == cli("instances", "list", "ff2020").code == 0
    shown = cli("instances", "show", "ff2020:shop_1")
    assert shown.code == 2
    assert "hfsbench instances fetch ff2020" in shown.err
    assert server.asked == []


def test_bad_downloads_are_not_kept_and_a_second_fetch_asks_only_for_them(cli, made_up, server, empty_cache):
    sound, bad = dict(server.files), [PATHS[f"shop_{at}"] for at in (1, 2, 3)]
    server.files[bad[0]] = b"<html>Please sign in</html>"
    del server.files[bad[1]]
    server.cut_short = {bad[2]}
    first = cli("instances", "fetch", "ff2020")
    assert first.code == 1
    assert all(cause in first.err for cause in ("checksum is wrong", "answered 404", "broke off"))
    assert len(list(empty_cache.glob("suites/ff2020/*"))) == 27

    server.files, server.asked, server.cut_short = sound, [], set()
    assert cli("instances", "fetch", "ff2020").code == 0
    assert sorted(server.asked) == bad


def test_a_damaged_copy_is_refused_and_then_fetched_again(cli, made_up, empty_cache):
    cli("instances", "fetch", "ff2020")
    (empty_cache / "suites/ff2020/shop_4.txt").write_bytes(FILES["shop_5"])
    with pytest.raises(InputError, match="shop_4 is damaged"):
        suite("ff2020")
    assert "(1 new)" in cli("instances", "fetch", "ff2020").out
    assert len(set(suite("ff2020"))) == 30


def test_a_server_that_is_down_is_reported(cli, made_up, server):
    server.shutdown()
    server.server_close()
    fetched = cli("instances", "fetch", "ff2020")
    assert fetched.code == 1
    assert "cannot be reached" in fetched.err
    assert "still missing: 30" in fetched.err


def test_files_in_a_folder_are_known_by_content_and_give_a_partial_suite(cli, made_up, server, tmp_path, capsys):
    (tmp_path / "mine/deep").mkdir(parents=True)
    (tmp_path / "mine/deep/renamed.dat").write_bytes(FILES["shop_7"])
    (tmp_path / "mine/shop_8.txt").write_bytes(FILES["shop_8"].replace(b"\n", b"\r\n"))
    (tmp_path / "mine/shop_9.txt").write_bytes(FILES["shop_9"] + b"7")
    fetched = cli("instances", "fetch", "ff2020", "--from", tmp_path / "mine")
    assert fetched.code == 1
    assert "shop_9.txt: the checksum is wrong" in fetched.err
    assert [shop.name for shop in suite("ff2020")] == ["shop_7", "shop_8"]
    assert "2 of 30" in capsys.readouterr().err
    assert server.asked == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ff202"], "Did you mean 'ff2020'"),
        (["taillard"], "built in"),
        (["ff2020", "--from", "nowhere"], "no such folder"),
        (["ff2020", "--from", "."], "no file there has the checksum"),
    ],
)
def test_a_wrong_request_is_refused(cli, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    refused = cli("instances", "fetch", *arguments)
    assert refused.code == 2
    assert message in refused.err


@pytest.mark.parametrize("name", ["ff2020", "pra1440"])
def test_the_real_files_become_a_suite_with_reference_values(cli, name):
    files = fetched(name)
    assert cli("instances", "fetch", name, "--from", files[0].parent).code == 0
    found = {shop.name: reference_for(shop) for shop in suite(name)}
    assert len(found) == len(files)
    assert found.items() <= references_by_name(name).items()
