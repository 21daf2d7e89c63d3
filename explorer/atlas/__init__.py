"""Many waves at once: followed eigenvalues, neutral curves and maps."""
