"""Step 1: the travelling wave."""
