"""The explorer's values, and the jobs that compute from them. Nothing here draws."""
