"""From a laboratory's plan and recordings to a decision and a certificate."""
