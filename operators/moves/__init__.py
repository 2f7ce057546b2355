"""The small changes that a local search makes to a plan, by the type of its genome."""
