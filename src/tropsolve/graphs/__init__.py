"""Strong components, best paths, even cycles and optimal assignments."""
