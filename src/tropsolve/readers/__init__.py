"""Files and pasted text, read as arrays and systems. No reader imports a solver."""
