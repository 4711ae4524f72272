"""The papers that the methods cite, named in full for a reader who has only the certificate."""

KANDA = (
    'M. Kanda, "An Electric and Magnetic Field Sensor for Simultaneous Electromagnetic Near-Field '
    'Measurements: Theory"'
)
SARTORI = (
    'C. A. F. Sartori and others, "Calibration methods for a large loop antenna measurement '
    'system", Compumag 2011'
)
ABOU_KHOUSA = (
    'M. A. Abou-Khousa and R. Zoughi, "Electric Field Measurement Using Multiple-Loaded Linear '
    'Scatterers"'
)
HIRAYAMA = (
    'H. Hirayama and others, "A consideration on error of Poynting vector estimation with '
    'near-magnetic-field measurement"'
)
