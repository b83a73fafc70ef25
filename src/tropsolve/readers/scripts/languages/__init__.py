"""The front ends: a module or a package for each language, which exports its `LANGUAGE`."""
