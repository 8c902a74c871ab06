"""Internal. From a study to a pandapower network to plain arrays; islands and flows."""
