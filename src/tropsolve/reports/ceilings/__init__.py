"""What the presenters of all kinds with ceilings share: equations, and systems with levels."""
