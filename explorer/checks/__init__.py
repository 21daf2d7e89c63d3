"""Two methods that share no code with the Evans function: finite differences, and simulation."""
