"""Count, rank, list and query the orders of a `Shape`."""
