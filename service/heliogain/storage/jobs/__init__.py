"""Long work. A job's inputs and results are files; Redis only hands out its steps, and may forget them."""
