"""The presenter of systems with inequalities, bounds or a max-T product."""
