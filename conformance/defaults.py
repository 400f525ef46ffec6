"""What the harness and the command line both need. It imports nothing, so that --help is fast."""

DEFAULT_TIMEOUT = 20.0
