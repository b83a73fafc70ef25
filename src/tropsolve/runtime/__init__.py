"""What every other package needs in order to run: time limits, the job pool, files and optional packages."""
