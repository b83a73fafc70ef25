"""Which functions can change their arguments. Any that is not named here may."""

from __future__ import annotations

from tropsolve.readers.scripts.names import Names, sounds_like_a_solver


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DANGEROUS = _words("exec eval execfile globals locals vars get_ipython")
DANGEROUS_IN_SAGE = _words("load attach sage_eval reset")

# Of the libraries below, only these change anything.
_IN_PLACE = _words("fill_diagonal put putmask place copyto put_along_axis at shuffle")
_CHANGING_METHODS = _words("del .append .extend .insert .pop .remove .reverse .sort .clear .add .discard .fill")
_LIBRARIES = _words(
    "np math cmath scipy sympy sage ts mplusa tropicpy supertropical pandas pd matplotlib plt seaborn "
    "networkx nx itertools copy fractions decimal random statistics time json pickle pprint logging warnings os sys "
    "tabulate IPython pytest"
)
# Their results may share entries with their arguments.
_SHARING = _words(
    "list tuple dict zip zip* enumerate reversed sorted iter next map filter copy .copy .get .items .values "
    "asarray asanyarray ascontiguousarray asfortranarray asmatrix mat array_split split hsplit vsplit atleast_1d "
    "atleast_2d ravel reshape transpose swapaxes moveaxis squeeze expand_dims flip flipud fliplr rot90 diag diagonal "
    "broadcast_to real nditer einsum as_strided masked_array DataFrame Series choice sample "
    ".ravel .reshape .transpose .swapaxes .squeeze .view .diagonal .astype"
)
_PURE = _words(
    "print pprint display show len range xrange int float str repr format bool abs round pow divmod min max sum any "
    "all set frozenset isinstance type id hash input open Fraction Decimal deepcopy latex pretty_print var table "
    "ValueError TypeError Exception RuntimeError IndexError AssertionError "
    "array zeros ones full eye identity dot maximum minimum amax amin argmax argmin where isinf array_equal allclose "
    "matrix vector det DiGraph Graph PolynomialRing "
    ".max .min .sum .mean .any .all .argmax .argmin .argsort .nonzero .dot .round .trace .tolist .flatten .item "
    ".index .count .keys .format .join .split .strip .write .writerow .writerows .info .debug .plot .imshow .show "
    ".union .intersection .difference .issubset .issuperset .nrows .ncols .dimensions .det .determinant .rank .list "
    ".rows .columns .row .column .str .parent .base_ring .lift .inverse .eigenvalues .solve_right .is_square "
    ".weak_transitive_closure .strong_transitive_closure .extremum_cycle_mean .tokens .permanent .adjoint"
)


def _last_in_library(name: str) -> str:
    """The name without its module, if that is one that we know."""
    return name.rpartition(".")[2] if name.partition(".")[0] in _LIBRARIES else name


def _is_mutator(name: str) -> bool:
    return name in _CHANGING_METHODS or _last_in_library(name) in _IN_PLACE or name.startswith("np.ndarray.")


def _shares(name: str) -> bool:
    return _last_in_library(name) in _SHARING or name.startswith(("itertools.", "np.ma.", "np.lib."))


def _is_fresh(name: str) -> bool:
    if _is_mutator(name) or _shares(name):
        return False
    return name in _PURE or ("." in name and name.partition(".")[0] in _LIBRARIES)


def _is_trusted(name: str) -> bool:
    """Whether a function is named like a solver or an assertion, and so is taken to leave the system as it is."""
    return sounds_like_a_solver(name) or name.rpartition(".")[2].startswith("assert")


MUTATORS = Names(_is_mutator)
HARMLESS = Names(_shares)
FRESH = Names(_is_fresh)
TRUSTED = Names(_is_trusted)
