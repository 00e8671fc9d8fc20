"""One module for each `dsraco` subcommand; `dsraco.cli` loads only the one that is asked for."""
