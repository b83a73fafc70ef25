"""What the browser page asks of the package. It has no mathematics, and shows the same records as the command."""
