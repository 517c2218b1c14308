"""Whether the robot's own machinery works."""
