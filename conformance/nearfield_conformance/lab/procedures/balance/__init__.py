"""The balance of a balun or of one port of a 0/180 degree hybrid, and what it does to E and H."""
