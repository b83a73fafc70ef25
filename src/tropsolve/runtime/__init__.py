"""What every layer needs in order to run: compilation, deadlines, files and optional packages."""
