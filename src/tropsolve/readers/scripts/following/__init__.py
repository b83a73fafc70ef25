"""The evaluator. Its class is built up in layers: state, steps, systems, expressions, calls, assignments, evaluator."""
