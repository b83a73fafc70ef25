"""How layers are stored, added and multiplied: the interface, and one short file for each kind of T."""
