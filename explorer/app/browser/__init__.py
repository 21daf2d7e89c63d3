"""The kernel's side of the browser: messages, the stored session, and a notebook's cell."""
