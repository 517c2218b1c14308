"""What each document says, as blocks in no language yet."""
