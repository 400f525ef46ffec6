"""What the project's own tests run on."""
