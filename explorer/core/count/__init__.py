"""Step 4: counting and locating the zeros of any analytic function."""
