"""The one error and the one warning that the library raises."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_subject: ContextVar[str] = ContextVar("subject", default="")
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class MortalityError(ValueError):
    """Input from which no estimate can be made. The message names the value and the remedy."""


class MortalityWarning(UserWarning):
    """An estimate was made, but there is a reason to doubt it."""


def warn(message: str) -> None:
    """Issue a MortalityWarning that points at the caller's line, not the library's."""
    message = _subject.get() + message
    if (collected := _collected.get()) is not None:
        collected.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("mortality_lib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MortalityWarning, stacklevel=level)


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Begin every error and warning raised inside with `subject`, such as the name of a lake."""
    token = _subject.set(f"{_subject.get()}{subject}: ")
    try:
        yield
    except MortalityError as error:
        raise MortalityError(f"{subject}: {error}") from None
    finally:
        _subject.reset(token)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather the library's warnings as sentences instead of issuing them.

    Unlike warnings.catch_warnings, this is safe in the threads that run widget callbacks.
    """
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)
