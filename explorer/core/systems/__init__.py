"""Each kind of wave's eigenvalue problem, marched on one mesh."""
