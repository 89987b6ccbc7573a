"""The innermost loop of the search, in explicit vector instructions.

The loop is too short for LLVM's own vectoriser, whose run-time checks would cost more than the work. Vector types
in LLVM's language are portable: it splits them to fit any processor. Compiled by way of `cpsched.core.jit`.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from cpsched.rostering.search.layout import ARC

BLOCK = 16
"""The lanes in one vector."""
UNREACHED = (1 << 30) - 1
"""The value of a lane that no path reaches, and the cost of a forbidden move. Twice it still fits 32 bits."""

_WORD, _INDEX = ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, BLOCK)


class _Writer:
    """Writes LLVM instructions on arrays of 32-bit words."""

    def __init__(self, builder: Any) -> None:
        self.builder = builder

    def word(self, array: Any, index: int) -> Any:
        return self.builder.load(self.builder.gep(array, [_INDEX(index)]))

    def moved(self, array: Any, count: Any, size: Any) -> Any:
        return self.builder.gep(array, [self.builder.mul(self.builder.sext(count, _INDEX), size)])

    def vector(self, array: Any, block: int) -> Any:
        return self.builder.bitcast(self.builder.gep(array, [_INDEX(block * BLOCK)]), _VECTOR.as_pointer())

    def load(self, array: Any, block: int) -> Any:
        return self.builder.load(self.vector(array, block), align=4)

    def repeated(self, word: Any) -> Any:
        zeros = _VECTOR(None)
        return self.builder.shuffle_vector(self.builder.insert_element(zeros, word, _WORD(0)), zeros, zeros)

    def pick(self, order: str, left: Any, right: Any) -> Any:
        return self.builder.select(self.builder.icmp_signed(order, left, right), left, right)


def _words(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """An intrinsic's arguments: arrays as pointers to words, and numbers as indices."""
    return [
        builder.bitcast(context.make_array(kind)(context, builder, value).data, _WORD.as_pointer())
        if isinstance(kind, types.Array)
        else context.cast(builder, value, kind, types.int64)
        for kind, value in zip(signature.args, arguments, strict=True)
    ]


def _follower(blocks: int) -> Callable[..., None]:
    """The intrinsic that follows one day's arcs for so many blocks of lanes. For each target state and lane:

    targets[state * target_pitch + lane] = max(wall[lane], min(sources[source * source_pitch + lane - shift] + cost))

    over the state's arcs, where `moves[arc.move]` is (shift, cost), and never above `UNREACHED`.
    """
    field = {name: index for index, name in enumerate(ARC.names or ())}

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, source, source_pitch, target, target_pitch, arcs, count, moves, wall = _words(
            context, builder, signature, arguments
        )
        write, unreached = _Writer(builder), _VECTOR([UNREACHED] * BLOCK)
        sources, targets = builder.gep(values, [source]), builder.gep(values, [target])
        walls = [write.load(wall, block) for block in range(blocks)]
        best = [cgutils.alloca_once_value(builder, unreached) for _ in range(blocks)]
        with cgutils.for_range(builder, count) as loop:
            arc = write.moved(arcs, loop.index, _INDEX(len(field)))
            move = write.moved(moves, write.word(arc, field["move"]), _INDEX(2))
            state = write.moved(sources, write.word(arc, field["source"]), source_pitch)
            lanes, cost = write.moved(state, write.word(move, 0), _INDEX(-1)), write.repeated(write.word(move, 1))
            for block, slot in enumerate(best):
                builder.store(write.pick("<", builder.add(write.load(lanes, block), cost), builder.load(slot)), slot)
            with builder.if_then(builder.icmp_signed("!=", write.word(arc, field["last"]), _WORD(0))):
                state = write.moved(targets, write.word(arc, field["target"]), target_pitch)
                for block, slot in enumerate(best):
                    builder.store(
                        write.pick(">", builder.load(slot), walls[block]), write.vector(state, block), align=4
                    )
                    builder.store(unreached, slot)
        return context.get_dummy_value()

    def follow(_, values, source, source_pitch, target, target_pitch, arcs, count, moves, wall):  # type: ignore[no-untyped-def]
        return types.void(values, source, source_pitch, target, target_pitch, arcs, count, moves, wall), generate

    return intrinsic(follow)  # type: ignore[no-any-return]


follow_1, follow_2, follow_3, follow_4 = map(_follower, (1, 2, 3, 4))


@intrinsic  # type: ignore[untyped-decorator]
def clear_blocks(_: Any, values: Any, first: Any, pitch: Any, count: Any) -> Any:
    """Make `count` blocks unreached, `pitch` lanes apart."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, first, pitch, count = _words(context, builder, signature, arguments)
        write = _Writer(builder)
        with cgutils.for_range(builder, count) as loop:
            lanes = write.moved(builder.gep(values, [first]), loop.index, pitch)
            builder.store(_VECTOR([UNREACHED] * BLOCK), write.vector(lanes, 0), align=4)
        return context.get_dummy_value()

    return types.void(values, first, pitch, count), generate
