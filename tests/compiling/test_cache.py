import errno
import fcntl
import importlib.util
import shutil
import threading
from pathlib import Path

import numba
import pytest
from numba.core import event

from hfsbench import _jit
from hfsbench._numba import claims
from hfsbench._numba.cache import _say_once
from tests.compiling import tiny_kernel
from tests.full_disk import full_disk


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HFSBENCH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def function(cache):
    """From a file in the cache, where a user's own compiled functions keep their code too."""
    cache.mkdir()
    spec = importlib.util.spec_from_file_location(tiny_kernel.__name__, shutil.copy(tiny_kernel.__file__, cache))
    module = importlib.util.module_from_spec(spec)
    exec(compile(Path(spec.origin).read_text(), spec.origin, "exec"), vars(module))
    return module.triple


def ours(function):
    compiled = _jit.jit(function)
    return compiled(14), bool(compiled.stats.cache_hits)


def by_address(function):
    function.__name__ = "triple"
    compiled = _jit.native(function, "int64(int64)", "variant")
    return compiled.ctypes(14), bool(compiled.cache_hits)


def users(function):
    compiled = numba.njit(cache=True)(function)
    return compiled(14), bool(compiled.stats.cache_hits)


each_kind = pytest.mark.parametrize("call", [ours, by_address, users])
COMPILED, LOADED = (42, False), (42, True)


def saved(cache):
    return sorted(path for path in cache.rglob("*") if path.is_file() and path.suffix != ".py")


def flip_a_bit_of_the_machine_code(content):
    at = content.index(b"\x7fELF") + 64 if b"\x7fELF" in content else len(content) // 2
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


@each_kind
def test_a_damaged_file_is_compiled_again_once(call, function, cache):
    assert call(function) == COMPILED
    for damage in (lambda _: b"", lambda content: content[:-9], flip_a_bit_of_the_machine_code):
        for path in saved(cache):
            path.write_bytes(damage(path.read_bytes()))
        assert [call(function), call(function)] == [COMPILED, LOADED]


def test_the_code_for_other_argument_types_is_never_taken(function, cache):
    first = _jit.jit(function)
    assert (first(14), first(0.5)) == (42, 1.5)
    one, other = saved(cache)
    contents = other.read_bytes(), one.read_bytes()
    for path, content in zip((one, other), contents, strict=True):
        path.write_bytes(content)
    second = _jit.jit(function)
    assert (second(14), second(0.5), second.stats.cache_hits) == (42, 1.5, {})


def test_the_code_from_an_earlier_source_file_is_never_taken(function, cache):
    users(function)
    with (cache / "tiny_kernel.py").open("a") as source:
        source.write("# edited\n")
    assert [users(function), users(function)] == [COMPILED, LOADED]


def test_numba_s_own_index_is_not_read(function):
    compiled = numba.njit(cache=True)(function)
    Path(compiled._cache._cache_file._index_path).touch()
    assert compiled(14) == 42


@each_kind
def test_a_full_disk_is_reported_and_leaves_no_half_file(call, function, cache, capsys):
    _say_once.cache_clear()
    with full_disk():
        outcome = call(function)
    assert (outcome, saved(cache)) == (COMPILED, [])
    assert "cannot be saved (File too large)" in capsys.readouterr().err


def test_a_file_that_another_node_replaces_while_it_is_read_is_compiled_again(function, monkeypatch):
    def stale(path):
        raise OSError(errno.ESTALE, "Stale file handle", str(path))

    ours(function)
    monkeypatch.setattr(Path, "read_bytes", stale)
    assert ours(function) == COMPILED


def claimed_elsewhere(cache):
    """The one entry is taken away, as if another process were still compiling it."""
    (entry,) = saved(cache)
    content, claim = entry.read_bytes(), entry.with_suffix(".claim").open("wb")
    entry.unlink()
    fcntl.flock(claim, fcntl.LOCK_EX)
    return claim, lambda: (entry.write_bytes(content), claim.close())


@each_kind
def test_what_another_process_is_compiling_is_waited_for(call, function, cache):
    call(function)
    threading.Timer(0.3, claimed_elsewhere(cache)[1]).start()
    assert call(function) == LOADED


def test_a_process_that_never_finishes_compiling_is_not_waited_for_long(function, cache, monkeypatch):
    monkeypatch.setattr(claims, "_MOST_SECONDS", 0.1)
    ours(function)
    with claimed_elsewhere(cache)[0]:
        assert [ours(function), ours(function)] == [COMPILED, LOADED]


class Interrupter(event.Listener):
    """Notes whether others would have to wait, and ends the compilation as Ctrl-C does."""

    def __init__(self, cache):
        self.cache, self.others_wait = cache, None

    def on_start(self, _):
        with next(self.cache.rglob("*.claim")).open("rb") as claim:
            self.others_wait = not claims._locks(claim, fcntl.LOCK_SH)
        raise KeyboardInterrupt

    def on_end(self, _):
        pass


def test_a_claim_is_held_while_compiling_and_given_up_however_that_ends(function, cache):
    with event.install_listener("numba:compile", Interrupter(cache)) as listener, pytest.raises(KeyboardInterrupt):
        ours(function)
    assert (listener.others_wait, saved(cache)) == (True, [])


def test_the_cache_may_be_deleted_at_any_moment(function, cache):
    defined_before = _jit.jit(function), numba.njit(cache=True)(function)
    shutil.rmtree(cache)
    assert [compiled(14) for compiled in defined_before] == [42, 42]
    assert users(function) == COMPILED


def test_our_code_is_saved_nowhere_else_when_its_folder_cannot_be_written(function, cache):
    (cache / "compiled").touch()
    assert [ours(function), ours(function)] == [COMPILED, COMPILED]
    assert saved(cache) == [cache / "compiled"]


def test_a_user_can_still_ask_numba_to_recompile(function):
    compiled = numba.njit(cache=True)(function)
    compiled(14)
    compiled.recompile()
    assert (compiled(14), compiled.stats.cache_hits) == (42, {})
