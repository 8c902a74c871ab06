"""Internal. Networks in the formats of other programs, turned into studies."""
