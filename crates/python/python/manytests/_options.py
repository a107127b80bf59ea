"""What the jobs say of their own options."""

import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from . import _native

Function = TypeVar("Function", bound=Callable[..., Any])


def kinds(job: str, heading: str | None = None) -> dict[str, str]:
    """The kind of each of a job's keywords, or of those under one heading."""
    offers = _native.offers(job)
    return {it[0].replace("-", "_"): it[1] for it in offers if heading in (None, it[2])}


def with_lists(job: str, options: dict[str, Any]) -> dict[str, Any]:
    """Makes a list of words, in place, of each option that may hold several."""
    for name, kind in kinds(job).items():
        value = options.get(name)
        if value is not None and kind in ("words", "columns", "conditions"):
            is_one = isinstance(value, str) or not hasattr(value, "__iter__")
            options[name] = [str(item) for item in ([value] if is_one else value)]
    return options


def documented(job: str, *unused: str) -> Callable[[Function], Function]:
    """Lists a job's options at the end of a function's documentation."""

    def document(function: Function) -> Function:
        lines = [
            textwrap.fill(
                f"{name.replace('-', '_')}: {words}.",
                96,
                initial_indent=" " * 8,
                subsequent_indent=" " * 12,
            )
            for name, _, _, words in _native.offers(job)
            if name not in unused
        ]
        function.__doc__ = "\n".join([function.__doc__ or "", "    Options:", *lines, ""])
        return function

    return document
