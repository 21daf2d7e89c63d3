"""What is made from maps and neutral curves: their style, labels, drawings and data."""
