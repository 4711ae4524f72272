"""Carry out a plan, issue its certificate, and verify that later."""
