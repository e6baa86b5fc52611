"""The least that must give way where no order fits: points, entries, or the breaks in sets."""
