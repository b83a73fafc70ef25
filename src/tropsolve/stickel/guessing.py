"""How much of a key an eavesdropper gets without solving anything."""

from __future__ import annotations

from collections import Counter

import numpy as np

from tropsolve import api as ts
from tropsolve.stickel.transcript import Transcript


def ghost_share(key: ts.Array) -> float:
    """The share of entries that are balanced or ghost. In other tables it is the last layer, which in N_k absorbs."""
    traits = key.semiring.traits
    if traits.ordered:
        return 0.0
    layer = traits.absorbing or key.semiring.layers[-1]
    return float(np.mean(key.layers == layer))


def guessable_share(transcript: Transcript) -> float:
    """The share of the key's entries that the best of three guesses gets right: as in U, as in V, or all alike.

    With layers only those are guessed, since the moduli are no secret.
    """
    matrices = (transcript.secrets.key, transcript.public.U, transcript.public.V)
    if matrices[0].semiring.traits.ordered:
        key, *messages = (np.array(matrix.tokens(), object).reshape(-1) for matrix in matrices)
        known = np.zeros(len(key), bool)
    else:
        key, *messages = (matrix.layers.reshape(-1) for matrix in matrices)
        known = key == 0
    alike = max(Counter(key[~known].tolist()).values(), default=0)
    copied = [np.count_nonzero((key == message) & ~known) for message in messages]
    return float((max(alike, *copied) + known.sum()) / len(key))
