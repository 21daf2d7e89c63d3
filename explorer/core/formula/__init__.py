"""A typed ignition function. Its text is parsed, never run, and its shape is found by ranges."""
