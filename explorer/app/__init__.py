"""The widget. A control changes the state, a scene is computed, and the panels draw it."""
