"""What each method's software must do. Every family's folder has the same file names."""
