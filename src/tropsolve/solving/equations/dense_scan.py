"""The ceilings and the allowed layers of a large dense matrix, in one compiled pass that lists no tight entry.

The *room* of an entry is |b_i| − |A_ij|, and an unknown's ceiling is the least room in its column.
"""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Layers, LayerSets, Moduli, Words
from tropsolve.runtime.pool import for_each, row_blocks
from tropsolve.semirings.numerators import OVERFLOW_LIMIT, fits_one_word
from tropsolve.semirings.semiring import Semiring, has_tables, tables_of
from tropsolve.solving.equations.candidate import bearable_layers

UNBOUNDED = OVERFLOW_LIMIT  # above every room
MOST_CODES = 7  # a set of layers is a byte here, and a row's sets share one signed word
ENTRIES_PER_STEP = 80  # what NumPy does in the time of one interpreted step
ENTRIES_AT_ONCE = 2**23
NARROWEST_STRIP = 2048  # columns


@Kernel
def _lower_ceilings(
    moduli: Moduli, layers: Layers, b: Moduli, row_tables: Words, first: int, ceilings: Moduli, allowed: LayerSets
) -> None:
    """Update the ceilings and the allowed layers with these rows, in the strip of columns that starts at `first`.

    Invariant: `ceilings[j]` is the least room in the rows seen, and the low byte of `allowed[j]` holds the layers that
    all rows with that room can bear. Byte k of `row_tables[i]` holds what row i can bear from an entry of layer k.
    """
    last = first + len(ceilings)
    for i in range(len(b)):
        table = row_tables[i]
        if not table:  # b_i is ε
            continue
        target = b[i]
        row_moduli = moduli[i, first:last]
        row_layers = layers[i, first:last]
        # Every pass stores both results, whatever they are, so that this loop compiles to vector instructions.
        for j in range(len(ceilings)):
            layer = int(row_layers[j])
            room = target - row_moduli[j] if layer else UNBOUNDED + 1
            bearable = table >> (8 * layer)
            ceiling = ceilings[j]
            so_far = allowed[j]
            if room == ceiling:  # one more tight row
                so_far &= bearable
            if room < ceiling:  # the earlier rows are tight no longer
                so_far = bearable
            allowed[j] = so_far
            ceilings[j] = min(room, ceiling)


def is_worthwhile(matrix: Parts, semiring: Semiring) -> bool:
    """Whether the compiled pass can take this matrix, and repays its loading."""
    if matrix.positions is not None or not fits_one_word(matrix.stored):
        return False
    has_few_layers = has_tables(semiring) and tables_of(semiring).size <= MOST_CODES
    return has_few_layers and _lower_ceilings.worthwhile(matrix.layers.size // ENTRIES_PER_STEP)


def ceilings_and_allowed_layers(
    matrix: Parts, b: Parts, semiring: Semiring, effort: Effort
) -> tuple[Moduli, LayerSets]:
    """The least room in each column, and the set of layers that all rows with that room can bear.

    Both are meaningless in a column that has no room. Each thread takes a strip of the columns.
    """
    bearable = bearable_layers(semiring)
    table_for_target = np.asarray(sum(sets << (8 * layer) for layer, sets in enumerate(bearable)))
    row_tables = np.where(b.layers, table_for_target[b.layers], 0)
    rows, columns = matrix.shape
    ceilings = np.full(columns, UNBOUNDED)
    allowed = np.zeros(columns, np.int64)

    def scan_strip(strip: slice) -> None:
        for block in row_blocks(rows, strip.stop - strip.start, ENTRIES_AT_ONCE):
            effort.check()
            these_rows = matrix.moduli[block], matrix.layers[block], b.moduli[block], row_tables[block]
            _lower_ceilings.compiled(*these_rows, strip.start, ceilings[strip], allowed[strip])

    strip_width = max(NARROWEST_STRIP, -(-columns // (2 * effort.workers)))
    for_each(scan_strip, row_blocks(columns, 1, strip_width), effort)
    return ceilings, allowed & 0xFF
