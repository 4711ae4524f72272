"""The comparison of the two planes, and how its results follow their inputs."""

from .comparison import Agreement, Planes
from .sensitivity import measurement_models

__all__ = ["Agreement", "Planes", "measurement_models"]
