"""What the methods are used for."""
