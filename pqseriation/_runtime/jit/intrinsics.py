"""Machine instructions that numba has no name for. Imported only when a kernel is compiled."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic


def _prefetch(typing_context: Any, array: Any, i: Any, j: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        struct = context.make_array(array)(context, builder, arguments[0])
        index = list(arguments[-array.ndim :])
        cell = cgutils.get_item_pointer(context, builder, array, struct, index)
        address, word = builder.bitcast(cell, cgutils.voidptr_t), ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], shape)
        for_reading, second_level, data_cache = word(0), word(2), word(1)
        builder.call(function, [address, for_reading, second_level, data_cache])

    return numba.void(array, numba.intp, numba.intp), generate


prefetch = intrinsic(_prefetch)
