"""The factors that the area `combined` crosses. docs/combinations.md is the guide."""
