"""The widget. A control changes the state, a job computes a scene, and the views draw it."""
