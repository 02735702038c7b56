# SPDX-License-Identifier: GPL-2.0-only
"""The library's cache and the kept copies, which no other user may touch."""

import os
import pwd
from types import SimpleNamespace

import pytest

from ssd131x.errors import Error
from ssd131x.run import folders, library

needs_root = pytest.mark.skipif(os.geteuid() != 0,
                                reason="only root can give a file away")
NOBODY = 65534


@pytest.fixture(autouse=True)
def places(tmp_path, monkeypatch):
    for name in "home", "tmp", "run", "user":
        (tmp_path / name).mkdir(0o755)
    monkeypatch.setattr(folders, "_SHARED", tmp_path / "tmp")
    monkeypatch.setattr(pwd, "getpwuid", lambda _: SimpleNamespace(
        pw_dir=str(tmp_path / "home")))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user/cache"))
    monkeypatch.chdir(tmp_path)


def test_the_library_is_built_once(tmp_path, monkeypatch):
    monkeypatch.setenv("CC", "gcc -Wall -Wextra -Werror")
    built = library.provide(tmp_path / "run")
    assert built.parent == tmp_path / "user/cache/ssd131x"
    assert built.read_bytes().startswith(b"\x7fELF")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert library.provide(tmp_path / "run") == built

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "empty"))
    with pytest.raises(Error, match="install gcc and libc6-dev"):
        library.provide(tmp_path / "run")


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("spoil", [
    pytest.param(lambda path: os.chown(path, NOBODY, -1), marks=needs_root),
    lambda path: path.chmod(0o775), lambda path: path.chmod(0o757),
], ids=["owner", "group", "others"])
def test_a_library_that_another_could_have_changed_is_not_used(
        spoil, level, tmp_path):
    cached = library.provide(tmp_path / "run")
    cached.write_text("changed")
    spoil([cached, *cached.parents][level])
    assert library.provide(tmp_path / "run").read_bytes()[:4] == b"\x7fELF"


def test_a_link_in_the_cache_is_not_followed(tmp_path):
    cached = library.provide(tmp_path / "run")
    cached.unlink()
    (tmp_path / "elsewhere").write_text("changed")
    cached.symlink_to(tmp_path / "elsewhere")
    assert library.provide(tmp_path / "run").read_bytes()[:4] == b"\x7fELF"


@needs_root
def test_root_makes_nothing_in_the_home_of_another(tmp_path):
    os.chown("user", NOBODY, -1)
    assert folders.cache_folder() == tmp_path / "home/.cache/ssd131x"
    assert not os.listdir("user")


def test_with_no_home_the_cache_is_in_tmp_or_nowhere(tmp_path):
    for name in "user/cache", "home/.cache":
        (tmp_path / name).touch()
    assert folders.cache_folder().parent == tmp_path / "tmp"
    (tmp_path / "tmp").chmod(0o777)
    assert library.provide(tmp_path / "run").parent == tmp_path / "run"


@pytest.mark.parametrize("squat", [
    pytest.param(lambda path: (path.mkdir(0o700), os.chown(path, NOBODY, -1)),
                 marks=needs_root),
    lambda path: path.touch(), lambda path: path.symlink_to("../home"),
], ids=["folder", "file", "link"])
def test_the_copies_find_another_folder_and_keep_to_it(squat, tmp_path):
    taken = tmp_path / f"tmp/ssd131x-copies-{os.geteuid()}"
    squat(taken)
    ours = folders.own_folder()
    assert ours != taken and folders.is_safe(ours)
    assert folders.own_folder() == ours
    taken.rename("gone")
    assert folders.own_folder() == ours
