"""Looking more than once: the one engine of `race`, `--looks` and `decide`."""
