"""What the stages share: the grid, the options, the schema, the log and the errors."""
