"""The mathematics: no widgets, files or printing."""
