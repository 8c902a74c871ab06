"""Internal. The frozen, typed study, and the one declaration of its sheets and columns."""
