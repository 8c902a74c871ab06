"""Internal. What `planner check` finds by solving the intact network."""
