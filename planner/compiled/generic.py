"""One routine with a version for each kind of named tuple that it is handed."""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from planner.compiled import OPTIONS, Function


def implements(generic: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Compiled calls of `generic` run this function when one of their arguments is a `kind`."""

    def register(function: Function) -> Function:
        def choose(*arguments: Any) -> Function | None:
            named = (getattr(argument, "target", argument) for argument in arguments)
            found = any(getattr(each, "instance_class", None) is kind for each in named)
            return function if found else None

        overload(generic, jit_options=OPTIONS, strict=False)(choose)
        return function

    return register
