"""A checked table of finds, and the groups of rows that its types link."""
