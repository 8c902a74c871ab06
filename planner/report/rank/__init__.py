"""Internal. The report of a ranking."""
