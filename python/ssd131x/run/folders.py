# SPDX-License-Identifier: GPL-2.0-only
"""Where `run` keeps things, out of the reach of every other user."""

from __future__ import annotations

import os
import pwd
import stat
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

# Unlike $XDG_RUNTIME_DIR, it is the same for cron and for a login.
_SHARED = Path("/tmp")
_OTHERS_WRITE = stat.S_IWGRP | stat.S_IWOTH


def _is_guarded(path: Path, may_be_sticky: bool) -> bool:
    about = path.lstat()
    if stat.S_ISLNK(about.st_mode) or about.st_uid not in (0, os.geteuid()):
        return False
    # In a sticky folder, others cannot move or remove what is ours.
    is_sticky = may_be_sticky and about.st_mode & stat.S_ISVTX
    return bool(is_sticky) or not about.st_mode & _OTHERS_WRITE


def is_safe(path: Path) -> bool:
    """Whether it exists, and only we and root can change or replace it."""
    with suppress(OSError):
        return (all(_is_guarded(folder, may_be_sticky=True)
                    for folder in reversed(path.parents))
                and _is_guarded(path, may_be_sticky=False))
    return False


def own_folder() -> Path:
    """Return this user's folder in /tmp, whose name another may have taken."""
    name = f"ssd131x-copies-{os.geteuid()}"
    ours = os.geteuid(), stat.S_IFDIR | 0o700
    for folder in [_SHARED / name, *sorted(_SHARED.glob(f"{name}-*"))]:
        with suppress(FileNotFoundError):
            about = folder.lstat()
            if (about.st_uid, about.st_mode) == ours:
                return folder
    try:
        (_SHARED / name).mkdir(0o700)
    except FileExistsError:
        return Path(mkdtemp(prefix=f"{name}-", dir=_SHARED))
    return _SHARED / name


def _make_safely(folder: Path) -> bool:
    """Make nothing within what belongs to another user."""
    for step in [*reversed(folder.parents), folder]:
        if not step.exists():
            step.mkdir(0o700, exist_ok=True)
        if not _is_guarded(step, may_be_sticky=step != folder):
            return False
    return True


def cache_folder() -> Path | None:
    """Return a safe folder for the library, if there is one."""
    caches = [os.environ.get("XDG_CACHE_HOME")
              or os.path.expanduser("~/.cache")]
    # Under "sudo -E" those variables are another user's.
    with suppress(KeyError):
        caches.append(os.path.join(pwd.getpwuid(os.geteuid()).pw_dir,
                                   ".cache"))
    for cache in filter(os.path.isabs, caches):
        folder = Path(os.path.realpath(cache), "ssd131x")
        with suppress(OSError):
            if _make_safely(folder):
                return folder
    # A service may have no home.
    with suppress(OSError):
        folder = own_folder().resolve()
        if is_safe(folder):
            return folder
    return None
