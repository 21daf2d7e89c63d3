"""Many waves at once: Hopf points and maps."""
