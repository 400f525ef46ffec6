"""The only code that loads GL. It runs in its own process and imports no numpy."""
