"""What each method adds to accuracy."""
