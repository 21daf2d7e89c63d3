"""Step 3: the Evans function, whose zeros are the eigenvalues."""
