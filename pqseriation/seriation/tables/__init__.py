"""The result for a table of finds, its notes, and the choice among its exact orders."""
