"""What the two scatters share: CA, and a column against the order."""
