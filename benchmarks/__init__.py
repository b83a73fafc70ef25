"""Speed as ratios beside peers. Run `python -m benchmarks --help`."""
