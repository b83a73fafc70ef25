"""From a system to its pattern, and from the pattern to the solution set and its reasons."""
