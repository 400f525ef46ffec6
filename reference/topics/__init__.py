"""One module for each topic of GL: its state, its commands and their errors."""
