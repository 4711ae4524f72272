"""The record of a certificate, and its views: terminal, HTML, PDF/A and DCC XML."""
