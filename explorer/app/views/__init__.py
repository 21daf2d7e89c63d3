"""One panel a file. Each follows the state, and none knows of another."""
