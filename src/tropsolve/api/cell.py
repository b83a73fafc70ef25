"""One box of solutions."""

from __future__ import annotations

from typing import Any

from tropsolve.arrays.array import Array, as_array
from tropsolve.reports.presenter import Presenter
from tropsolve.reports.sentences import Sentence, to_latex, to_markdown, to_text
from tropsolve.semirings.notation import for_terminal
from tropsolve.solving.solver import CellShape
from tropsolve.solving.system import System


class Cell:
    """A box of solutions, in which each unknown ranges over its own set, whatever the others do.

    Under ∇ and ⊨ it is a zone, in which `links` tie the unknowns to each other too.
    `SolutionSet.cells` gives them. `x in cell` tests a vector, and `str()` gives the conditions.
    """

    def __init__(self, box: CellShape, system: System, presenter_type: type[Presenter[Any]]) -> None:
        self._box = box
        self._system = system
        self._presenter_type = presenter_type

    def __contains__(self, x: Any) -> bool:
        return self._box.holds(as_array(x, self._system.semiring))

    def point(self) -> Array:
        """One vector of the cell.

        Returns:
            The one that is at its ceiling wherever the cell allows that, and ε elsewhere. Of a zone, any one.

        Cost:
            Linear in the number of unknowns.

        Examples:
            >>> import tropsolve as ts
            >>> print(*(cell.point() for cell in ts.solve("0 0;", "5").cells()))
            (5, 5) (ε, 5)
        """
        return self._box.point()

    def ranges(self) -> list[dict[str, Any]]:
        """What each unknown may be.

        Returns:
            For each unknown: the tokens that it may equal (`values`); a modulus that it may be strictly under in the
                semiring's order, ε included (`below`, or None); and whether it may be anything at all (`free`). With
                inequalities, bounds or a max-T product: its `least` and `most` as they are written, each a token or
                None, and whether that end is left out (`least_open`, `most_open`). In a zone: the same four for its
                modulus, its possible `layers` by name, and whether it may be ε instead (`epsilon`).

        Cost:
            Linear in the number of unknowns.

        Examples:
            >>> import tropsolve as ts
            >>> next(ts.solve("0 0;", "5").cells()).ranges()[1]
            {'values': ['5'], 'below': '5', 'free': False}
        """
        return [allowed._asdict() for allowed in self._box.ranges()]

    def links(self) -> list[dict[str, Any]]:
        """What a zone asks beyond its `ranges`. A box asks nothing more.

        Returns:
            For each link: an `unknown` and an `other`; the `least` and `most` of |x_unknown| − |x_other|, with
                `least_open` and `most_open`; and whether their `signs` are the "same", "opposite" or not linked (None).
                The other one is never ε, and an unknown that is ε meets its links.

        Cost:
            Cubic in the number of unknowns.

        Examples:
            >>> import tropsolve as ts
            >>> (zone,) = ts.solve("0 0; 0 0", "0 1", relation="balances").cells()
            >>> [(link["unknown"], link["other"], link["most"], link["signs"]) for link in zone.links()]
            [(1, 0, '0', 'opposite')]
        """
        return self._presenter_type.links_of(self._box)

    def latex(self) -> str:
        r"""The conditions as LaTeX.

        Returns:
            A line of text with mathematics in it.

        Cost:
            Linear in the number of unknowns.

        Examples:
            >>> import tropsolve as ts
            >>> print(next(ts.solve("0 0;", "5").cells()).latex())
            $x_{1} = 5$; $x_{2} \le 5$
        """
        return to_latex([self._in_words()])

    def __str__(self) -> str:
        return for_terminal(to_text(self._in_words()))

    def __repr__(self) -> str:
        return f"<cell {self}>"

    def _repr_markdown_(self) -> str:
        return to_markdown([self._in_words()])

    def _in_words(self) -> Sentence:
        return self._presenter_type.cell_in_words(self._box, self._system)
