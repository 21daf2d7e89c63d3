"""The panels, one a file, and the larger pieces of some. A panel draws what the state holds."""
