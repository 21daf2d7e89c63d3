"""What views are built from: plots, ticks, boxes and words."""
