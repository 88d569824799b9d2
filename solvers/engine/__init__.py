"""One solve: the loop, the line, counting and stopping."""
