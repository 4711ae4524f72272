"""Reach the implementation under test. Every kind of subject speaks the same protocol."""
