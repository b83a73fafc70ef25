"""`.mat` files of MATLAB and Octave."""

from __future__ import annotations

from collections.abc import Sequence

from tropsolve.errors import InputError
from tropsolve.io.decoding import decode
from tropsolve.io.documents import Document, Options
from tropsolve.readers.archives import refusing_damage
from tropsolve.readers.choosing import Contents, Found, Stated, choose, systems_by_name
from tropsolve.readers.matrices.workspaces import version
from tropsolve.readers.matrices.workspaces.level_4 import read_level_4
from tropsolve.readers.matrices.workspaces.level_5 import read_level_5
from tropsolve.readers.matrices.workspaces.octave_text import read_octave_text
from tropsolve.readers.matrices.workspaces.variables import Workspace

_REFUSED = {
    "hdf5": "an HDF5 file, such as a MAT-file of version 7.3, is not read",
    "octave-binary": "Octave's own binary format is not read",
    None: "this is no MAT-file",
}


def read_mat(content: bytes, options: Options) -> Document:
    with refusing_damage("mat"):
        workspace = _workspace(content, options)
    if not workspace.arrays:
        raise InputError("it holds no matrix of numbers")
    systems = systems_by_name(workspace.arrays) + _systems_in_structs(workspace.arrays)
    document = choose(Contents(workspace.arrays, systems), options)
    document.semiring = workspace.semiring
    return document


def _workspace(content: bytes, options: Options) -> Workspace:
    kind = version(content)
    if kind in _REFUSED:
        raise InputError(f"{_REFUSED[kind]}; save the matrices with save('system.mat', 'A', 'b', '-v7')")
    if kind == "octave-text":
        return read_octave_text(decode(content, options.encoding))
    if kind == "4":
        return read_level_4(content)
    return read_level_5(content)


def _systems_in_structs(arrays: Sequence[Found]) -> list[Stated]:
    """A system for each struct that has the fields A and b."""
    by_name = {found.name or "": found for found in arrays}
    systems = []
    for name, matrix in by_name.items():
        right = by_name.get(name.removesuffix(".A") + ".b")
        if name.endswith(".A") and right is not None:
            systems.append(Stated(matrix, right, f"{matrix.title} and {right.title}"))
    return systems
