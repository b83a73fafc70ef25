"""Compiles a kernel to an object file with Numba. This module is imported only for a kernel that is not cached."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding as llvm

from tropsolve.native import bit_intrinsics, lane_intrinsics, memory_intrinsics  # noqa: F401 (they register themselves)
from tropsolve.native.entry_point import entry_module
from tropsolve.native.loader import target_machine

OPTIONS = {
    "_nrt": False,  # without Numba's runtime there is no reference counting in the hot loops
    "error_model": "numpy",  # nor a test for division by zero
    "no_cpython_wrapper": True,  # we have an entry point of our own
    "no_cfunc_wrapper": True,
}


def register_helper(function: Callable[..., Any]) -> None:
    """Let compiled code call a plain function, which is inlined so that its bitsets stay in registers."""
    numba.extending.register_jitable(_nrt=False, forceinline=True)(function)


def object_file(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """The function compiled for arguments of these types, with its entry point."""
    signature = tuple(map(numba.typeof, arguments))
    dispatcher = numba.njit(**OPTIONS)(function)
    dispatcher.compile(signature)
    module = llvm.parse_assembly(dispatcher.inspect_llvm(signature))
    module.link_in(llvm.parse_assembly(entry_module(dispatcher.overloads[signature])))
    module.verify()

    # A later process has no Numba to supply a function, and would crash on calling it.
    for each in module.functions:
        if each.is_declaration and not each.name.startswith("llvm."):
            raise RuntimeError(f"{function.__name__} calls {each.name}, which lies outside it")
    return bytes(target_machine().emit_object(module))
