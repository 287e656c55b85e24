"""What one cell says: a number, a year or a date, however it is spelled."""
