"""A binary heap for kernels, in two arrays. The least key is first, and the caller keeps the size."""

from __future__ import annotations

from typing import Any

from tropsolve.native.kernel import helper


@helper
def heap_push(keys: Any, items: Any, size: int, key: Any, item: int) -> int:
    """Add the item under its key, and return the new size."""
    place = size
    while place and keys[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        keys[place], items[place] = keys[parent], items[parent]
        place = parent
    keys[place], items[place] = key, item
    return size + 1


@helper
def heap_replace(keys: Any, items: Any, size: int, key: Any, item: int) -> None:
    """Remove the item of least key, and add this one."""
    place, child = 0, 1
    while child < size:
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[place], items[place] = keys[child], items[child]
        place, child = child, 2 * child + 1
    keys[place], items[place] = key, item


@helper
def heap_drop(keys: Any, items: Any, size: int) -> int:
    """Remove the item of least key, and return the new size."""
    heap_replace(keys, items, size - 1, keys[size - 1], items[size - 1])
    return size - 1
