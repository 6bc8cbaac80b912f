"""Which shape a table has, what each column is for, and its samples."""
