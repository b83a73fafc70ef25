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

    In max-plus and min-plus a message may be shifted by a constant. With layers only those are guessed, since the
    moduli are no secret.
    """
    matrices = (transcript.secrets.key, transcript.public.U, transcript.public.V)
    if matrices[0].semiring.traits.plain:
        return max(_share_at_one_distance(matrices[0], guess) for guess in (*matrices[1:], None))
    if matrices[0].semiring.traits.max_t:
        key, *messages = (np.array(matrix.tokens(), object).reshape(-1) for matrix in matrices)
        known = np.zeros(len(key), bool)
    else:
        key, *messages = (matrix.layers.reshape(-1) for matrix in matrices)
        known = key == 0
    alike = max(Counter(key[~known].tolist()).values(), default=0)
    copied = [np.count_nonzero((key == message) & ~known) for message in messages]
    return float((max(alike, *copied) + known.sum()) / len(key))


def _share_at_one_distance(key: ts.Array, guess: ts.Array | None) -> float:
    """Without a guess, the distance is from 0. The key's ε entries count as known, as they do with layers."""
    present = key.layers != 0
    distances = key.moduli.astype(object) - (0 if guess is None else guess.moduli)
    alike = max(Counter(distances[present].tolist()).values(), default=0)
    return float((alike + np.count_nonzero(~present)) / present.size)
