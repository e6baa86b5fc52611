"""`most_robinson` and `fewest_blocks`, for data that no order fits exactly."""
