"""From a failure to its cause: diagnosis, shrinking, fuzzing and reproducers."""
