"""Internal. Outage histories, damage, and indices with their errors."""
