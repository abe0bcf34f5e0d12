"""Spells a function's `**keywords` out, for help(), for editors and for the call itself."""

import functools
import inspect
import textwrap
import typing
from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

# The help of the parameters that are Python's own, unless a docstring has other words for them.
_HELP = {
    "source": "The sources. A table gives ids, weights and, without `cost`, coordinates. An array"
    " gives weights beside `cost`, and otherwise a point in each row.",
    "target": "The targets, in the same forms as the sources.",
    "cost": "The costs: an edge list, blocks, or a matrix with a row for each source. Infinity"
    " forbids a pair, and so does having no entry in a sparse matrix.",
    "spark": "The session. The default is that of the inputs, the active one, or a new local one.",
    "progress": "Show a bar once the run has taken two seconds.",
}


def takes(keywords: type) -> Callable[[_Function], _Function]:
    """Gives a function the keywords of a class in `_keywords`, and no others.

    The function gets every one of them. A switch is False by default, and any other keyword None.
    """
    hints = typing.get_type_hints(keywords, include_extras=True)
    types = {name: typing.get_args(hint)[0] for name, hint in hints.items()}
    texts = _HELP | {name: typing.get_args(hint)[1] for name, hint in hints.items()}
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=kind,
        )
        for name, kind in types.items()
    ]

    def decorate(function: Any) -> Any:
        own = inspect.signature(function)
        *parameters, rest = own.parameters.values()
        signature = own.replace(parameters=sorted(added + parameters, key=lambda each: each.kind))

        @functools.wraps(function)
        def checked(*arguments: Any, **given: Any) -> Any:
            try:
                call = signature.bind(*arguments, **given)
            except TypeError as refusal:
                raise TypeError(f"{function.__qualname__}() {refusal}") from None
            call.apply_defaults()
            return function(*call.args, **call.kwargs)

        checked.__signature__ = signature  # type: ignore[attr-defined]
        checked.__annotations__ = function.__annotations__ | types
        del checked.__annotations__[rest.name]
        checked.__doc__ = _documented(
            inspect.getdoc(function) or "",
            {name: texts[name] for name in signature.parameters if name in texts},
        )
        return checked

    return decorate


def _documented(doc: str, texts: dict[str, str]) -> str:
    """Ends the section Args, which stands before Returns, with the parameters that it lacks."""
    head, returns, tail = doc.partition("\n\nReturns:")
    lines = [
        textwrap.fill(f"{name}: {text}", 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, text in texts.items()
        if f"\n    {name}: " not in head
    ]
    return "\n".join([head if "\nArgs:" in head else f"{head}\n\nArgs:", *lines]) + returns + tail
