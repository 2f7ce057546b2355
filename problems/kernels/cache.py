"""numba's cache on disk, made safe: stale or damaged code is compiled again, and never run."""

import hashlib
import pickle
import re
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching, serialize, types

from problems.kernels.fingerprint import fingerprint

_PYTHON = f"py{sys.version_info.major}{sys.version_info.minor}{getattr(sys, 'abiflags', '')}"
_ABANDONED_SECONDS = 3600
"""A half-written file as old as this has no process still writing it."""


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Keyed on all that a kernel reaches, where numba looks only at the kernel's own file.

    A fault in the cache costs a compilation, and nothing more.
    """

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher
        # Without numba's line number, so that new code takes the place of the old.
        self._stem = self._impl.filename_base.rpartition("-")[0]

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled code for these argument types, or None."""
        context.refresh()
        with suppress(Exception):  # Unpickling a damaged file can raise anything.
            files, key, sources = self._entry(signature, context.codegen())
            seal, code = files.load(key)
            if seal == _seal(sources, key, code):
                return self._impl.rebuild(context, pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep compiled code, unless the disk is full or may not be written to."""
        # A function as an argument has a new type in every process, so none would find it again.
        if any(isinstance(argument, types.Callable) for argument in signature):
            return
        if not self._impl.check_cachable(compiled):
            return
        files, key, sources = self._entry(signature, compiled.codegen)
        code = serialize.dumps(self._impl.reduce(compiled))
        with suppress(OSError):
            self._impl.locator.ensure_cache_path()
            try:
                current = set(files._load_index().values())
            except Exception:
                current = set()
                files.flush()
            self._remove_stale(current)
            files.save(key, (_seal(sources, key, code), code))

    def _entry(self, signature: Any, codegen: Any) -> tuple[Any, str, str]:
        """The kernel's files, the key of a signature in them, and the fingerprint of both.

        It is taken at the first call, when the helpers below the kernel have been defined too.
        """
        kernel = fingerprint(self._dispatcher)
        files = caching.IndexDataCacheFile(self.cache_path, f"{self._stem}.{_PYTHON}", kernel)
        return files, repr((signature, codegen.magic_tuple())), kernel + fingerprint(signature)

    def _remove_stale(self, current: set[str]) -> None:
        """Remove this kernel's code that is not `current`, and the files that killed runs left."""
        ours = re.compile(rf"{re.escape(self._stem)}(-\d+)?\.{_PYTHON}\.(nbi|\d+\.nbc)")
        current = current | {f"{self._stem}.{_PYTHON}.nbi"}
        for path in Path(self.cache_path).glob("*.nb[ic]*"):
            with suppress(OSError):
                age = time.time() - path.stat().st_mtime
                abandoned = ".tmp." in path.name and age > _ABANDONED_SECONDS
                if abandoned or (ours.fullmatch(path.name) and path.name not in current):
                    path.unlink()


def _seal(sources: str, key: str, code: bytes) -> str:
    """A checksum of compiled code together with the sources that it came from.

    numba's index is not enough. It is written before the code, so after a full disk or a race
    between processes it may point to older code. And damaged code would crash LLVM, not raise.
    """
    return hashlib.sha256(f"{sources}{key}".encode() + code).hexdigest()
