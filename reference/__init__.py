"""What the specifications allow, computed without any GL library. Start at model.py."""
