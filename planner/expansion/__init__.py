"""Internal. The search for plans: an optimiser proposes them, and the simulation judges them."""
