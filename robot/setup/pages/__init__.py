"""The pages of questions. Each says what it asks, and where in the files the answers go."""
