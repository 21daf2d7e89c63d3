"""The line to the browser: messages, the stored session, and a notebook's cell."""
