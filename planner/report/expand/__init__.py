"""The report of a search for plans."""
