"""What looks wrong: in the structure before the numbers are read, and in the values after."""
