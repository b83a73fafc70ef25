"""The presenter of systems under ∇ and ⊨."""
