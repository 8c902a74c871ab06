"""Lets compiled code pass a named tuple as one pointer.

numba passes a tuple field by field, and an array as seven words. With the dozens of arrays that
an evaluator works on, that alone takes most of the time to compile, and much of the time to run.
"""

from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

Fields = TypeVar("Fields")


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    @property
    def key(self) -> Any:
        return self.target

    def field(self, name: str) -> Any:
        """A field that is itself a named tuple is handed on by reference too."""
        found = self.target[self.target.fields.index(name)]
        return _Reference(found) if isinstance(found, types.BaseNamedTuple) else found


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name) if name in reference.target.fields else None


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return address if isinstance(reference.field(name), _Reference) else builder.load(address)


def by_reference(named_tuple: Fields) -> Fields:
    """Valid until the calling kernel returns. A reference is passed through as it is."""
    return named_tuple


@type_callable(by_reference)
def _reference_type(context: Any) -> Any:
    return lambda given: given if isinstance(given, _Reference) else _Reference(given)


@lower_builtin(by_reference, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    if isinstance(signature.args[0], _Reference):
        return values[0]
    return cgutils.alloca_once_value(builder, values[0])
