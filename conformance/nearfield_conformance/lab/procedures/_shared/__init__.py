"""What several procedures use. The underscore keeps this out of the list of procedures."""
