"""Internal. Looks back at result folders: reruns one, or sets two side by side."""
