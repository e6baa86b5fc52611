"""The subcommands. The `COMMANDS` tables in flags/ name the module of each."""
