"""Internal. The report of one system's reliability."""
