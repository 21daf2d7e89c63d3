"""What panels are built from: plots, ticks, boxes and words."""
