"""Octave, whose syntax includes MATLAB's."""

from __future__ import annotations

from dataclasses import replace

from tropsolve.readers.scripts.languages import matlab

LANGUAGE = replace(matlab.LANGUAGE, name="Octave")
