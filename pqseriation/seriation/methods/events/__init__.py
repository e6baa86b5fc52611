"""The fewest anti-Robinson events: counting them, starting orders, and incremental moves."""
