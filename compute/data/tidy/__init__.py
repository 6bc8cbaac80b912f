"""Finding the table among the cells, reshaping it, and leaving rows out."""
