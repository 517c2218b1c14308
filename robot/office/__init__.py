"""What a contest's secretary does: intake, decisions, protests, digests and closing."""
