"""A chart or table as a picture, LaTeX, HTML or terminal text. Knows nothing of experiments."""
