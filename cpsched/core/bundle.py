"""Named arrays that reach a kernel as one pointer.

numba passes a tuple of arrays by value, as some ten words for each array. With three such tuples in every call,
that triples the time to compile and slows short kernels. Compiled by way of `cpsched.core.jit`.
"""

import functools
from typing import Any

import attrs
import numba
import numpy as np
from llvmlite import ir
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox
from numba.np.arrayobj import populate_array


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Bundle:
    """A subclass's fields are contiguous arrays. A kernel reads them as attributes, and may change their content."""

    @functools.cached_property
    def _numba_type_(self) -> "_BundleType":
        fields = attrs.asdict(self, recurse=False)
        return _BundleType(type(self).__name__, tuple((name, numba.typeof(array)) for name, array in fields.items()))

    @functools.cached_property
    def _directory(self) -> np.ndarray:
        """For each array: its address, its shape and its strides."""
        arrays = attrs.astuple(self, recurse=False)
        return np.array([word for a in arrays for word in (a.ctypes.data, *a.shape, *a.strides)], np.uintp)

    @functools.cached_property
    def _address(self) -> int:
        return self._directory.ctypes.data

    def __reduce__(self) -> Any:
        raise TypeError("a bundle holds addresses, so it cannot be copied or pickled: use attrs.evolve")


class _BundleType(numba.types.Type):  # type: ignore[misc]
    def __init__(self, title: str, fields: tuple[tuple[str, Any], ...]) -> None:
        self.fields = fields
        super().__init__(title)

    @property
    def key(self) -> object:
        return self.name, self.fields


register_model(_BundleType)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, kind: _BundleType, name: str) -> Any:
        return dict(kind.fields).get(name)


@unbox(_BundleType)  # type: ignore[untyped-decorator]
def _unbox(_: _BundleType, bundle: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(bundle, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


@lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, kind: _BundleType, pointer: Any, name: str) -> Any:
    position = [field for field, _ in kind.fields].index(name)
    first, array_kind = sum(1 + 2 * before.ndim for _, before in kind.fields[:position]), kind.fields[position][1]
    word = context.get_value_type(numba.types.intp)
    directory = builder.bitcast(pointer, word.as_pointer())
    words = [builder.load(builder.gep(directory, [word(first + index)])) for index in range(1 + 2 * array_kind.ndim)]
    for load in words:
        # No kernel writes to the directory. Told so, LLVM lifts these loads out of loops.
        load.set_metadata("invariant.load", builder.module.add_metadata([]))
    array, item = context.make_array(array_kind)(context, builder), context.get_data_type(array_kind.dtype)
    populate_array(
        array,
        data=builder.inttoptr(words[0], ir.PointerType(item)),
        shape=words[1 : 1 + array_kind.ndim],
        strides=words[1 + array_kind.ndim :],
        itemsize=context.get_abi_sizeof(item),
        meminfo=None,
    )
    return array._getvalue()
