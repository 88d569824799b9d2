"""Names and labels: what is registered, and how a label with parameters is read and written."""
