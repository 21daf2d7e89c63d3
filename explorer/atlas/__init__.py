"""Many waves at once, as numbers only: followed eigenvalues, neutral curves and maps."""
