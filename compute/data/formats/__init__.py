"""From bytes or objects to cells, with one file for each format."""
