"""The shader text behind the `program` command, for each API and version."""
