"""A call from a user's program has its arguments checked going in, and its warnings given coming out."""

import inspect
import sys
from collections.abc import Callable, Iterator
from functools import cache, wraps
from typing import Any, TypeVar, cast, get_type_hints

from frag_os.core.announcements import announce, collecting, note
from frag_os.core.arguments import accepted
from frag_os.core.notices import Notice

Decorated = TypeVar("Decorated", bound=Callable[..., Any])
#: Modules that call on another's behalf, as `dataclasses.replace` does.
GO_BETWEENS = frozenset({"copy", "dataclasses", "functools", "typing"})


def public(target: Decorated) -> Decorated:
    """Mark a function, a method or a class's constructor as part of the API. A class stays the same object.

    Calls from frag-os itself pass straight through. So inner loops and stored results are not checked, the notices of
    intermediate fits are not announced, and the command line prints its own.
    """
    if inspect.isclass(target):
        target.__init__ = public(target.__init__)  # type: ignore[method-assign]
        return cast(Decorated, target)

    @wraps(target)
    def entered(*args: Any, **kwargs: Any) -> Any:
        caller, level = sys._getframe(1), 2
        while (module := caller.f_globals.get("__name__") or "") in GO_BETWEENS and caller.f_back:
            caller, level = caller.f_back, level + 1
        if module.startswith("frag_os."):
            return target(*args, **kwargs)
        args, kwargs = _checked(target, args, kwargs)
        with collecting() as pending:
            result = target(*args, **kwargs)
            made = args[0] if target.__name__ == "__init__" else result
            if hasattr(type(made), "note_warnings"):  # it has more to say than its `notices`
                made.note_warnings()
            else:
                note(_notices(made))
        announce(pending, level)
        return result

    return cast(Decorated, entered)


def _checked(
    function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> tuple[tuple[Any, ...], dict[str, Any]]:
    """Return the arguments of a call, each checked against its annotation and in the form that this promises."""
    signature, hints = _annotations(function)
    try:
        bound = signature.bind(*args, **kwargs)
    except TypeError:
        return args, kwargs  # Python's own message names the missing or unknown argument
    label = function.__name__
    if "self" in bound.arguments:
        owner = type(bound.arguments["self"]).__name__
        label = owner if label.startswith("__") else f"{owner}.{label}"
    for name, value in bound.arguments.items():
        parameter = signature.parameters[name]
        if parameter.kind is parameter.VAR_POSITIONAL:
            bound.arguments[name] = tuple(accepted(label, f"one of {name}", item, hints[name]) for item in value)
        elif name in hints and value is not parameter.default:
            bound.arguments[name] = accepted(label, name, value, hints[name])
    return bound.args, bound.kwargs


@cache
def _annotations(function: Callable[..., Any]) -> tuple[inspect.Signature, dict[str, Any]]:
    return inspect.signature(function), get_type_hints(function, include_extras=True)


def _notices(value: Any) -> Iterator[Notice]:
    """Yield the notices that a result carries, or that the results in a list or a dictionary carry."""
    if isinstance(value, Notice):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _notices(item)
    elif any(kind.__module__.startswith("frag_os.") for kind in type(value).__mro__):
        yield from getattr(value, "notices", ())
