"""The multiple-loaded wire scatterer of Abou-Khousa and Zoughi."""
