"""Ctrl-C, and requests to terminate from a batch queue or a closed terminal.

Only a signal that still has its default action is taken over, and only on the main thread. So the
calling program's own handlers stay, and so does the SIGHUP that `nohup` ignores.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic

TERMINATIONS = tuple(
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
)

_ECHO_SECONDS = 5.0
"""One request often comes twice within this, as from a terminal and then from its shell."""
_SECONDS_TO_SAVE = 20.0
"""How long the program that called `solve` gets to save its result. Batch queues commonly kill a job
30 seconds after asking it to end."""

_listener: "Listener | None" = None
_put_off: int | None = None
"""A request to terminate that a search held back, and that is still to be obeyed."""


class Listener:
    """A handler that sets the events of the work under way, or else raises `KeyboardInterrupt`."""

    def __init__(self) -> None:
        self.cancels: list[threading.Event] = []
        """An event for each piece of work under way, the outermost first."""
        self.termination: int | None = None
        """The first signal that asked the process to terminate."""
        self._heard_at = 0.0

    def __call__(self, number: int, _: object) -> None:
        insisting = number == signal.SIGINT or self.termination is not None
        if number != signal.SIGINT:
            if self.termination and monotonic() - self._heard_at < _ECHO_SECONDS:
                return
            self.termination, self._heard_at = self.termination or number, monotonic()
        if not self.cancels or (insisting and self.cancels[0].is_set()):
            raise KeyboardInterrupt
        for cancel in self.cancels:
            cancel.set()


@contextmanager
def listening() -> Iterator[Listener]:
    """Treat a request to terminate as Ctrl-C. It is then for the caller to end the process."""
    global _listener
    if not _is_main_thread():
        yield Listener()
        return
    if _listener:
        yield _listener
        return
    defaults = {signal.SIGINT: signal.default_int_handler} | dict.fromkeys(
        TERMINATIONS, signal.SIG_DFL
    )
    _listener = listener = Listener()
    try:
        for number, default in defaults.items():
            if signal.getsignal(number) is default:
                signal.signal(number, listener)
        yield listener
    finally:
        _listener = None
        for number, default in defaults.items():
            if signal.getsignal(number) is listener:
                signal.signal(number, default)


@contextmanager
def gentle_interrupt(cancel: threading.Event) -> Iterator[None]:
    """Let Ctrl-C or a request to terminate set `cancel`, so that work hands in its best plan.

    Asking again raises `KeyboardInterrupt`. Unless an outer `listening` will end the process, a
    request to terminate is only put off: until the caller has had time to save, or starts more work.
    """
    _terminate_if_put_off()
    answerable = _listener is None  # With no outer `listening`, ending the process falls to us.
    with listening() as listener:
        listener.cancels.append(cancel)
        try:
            if listener.termination:
                cancel.set()
            yield
        except KeyboardInterrupt:
            if answerable and listener.termination:  # There is no result to save.
                _terminate(listener.termination)
            raise
        finally:
            listener.cancels.pop()
            if answerable and listener.termination:
                _terminate_later(listener.termination)


def _terminate_later(number: int) -> None:
    global _put_off
    _put_off = number
    timer = threading.Timer(_SECONDS_TO_SAVE, _terminate_if_put_off)
    timer.daemon = True
    timer.start()


def _terminate_if_put_off() -> None:
    if number := _put_off:
        _terminate(number)


def _terminate(number: int) -> None:
    """Pass the signal on, as if it had never been held back."""
    global _put_off
    _put_off = None
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            stream.flush()
    if isinstance(signal.getsignal(number), Listener) and _is_main_thread():
        signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
