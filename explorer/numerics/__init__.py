"""Numerical tools that do not depend on the model."""
