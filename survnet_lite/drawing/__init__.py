"""Pictures of networks and results."""

from .network_plot import draw

__all__ = ["draw"]
