"""The parts of the search that all objectives share: constraints, local search and exact search."""
