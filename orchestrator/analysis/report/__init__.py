"""One HTML file that holds a whole experiment and needs no network."""
