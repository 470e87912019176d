"""Who did what, and what each sign showed: an SQLite file that listens, and holds nothing up."""
