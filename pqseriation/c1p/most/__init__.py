"""`most_consecutive`: drop the least weight of sets, items or groups to get consecutive ones."""
