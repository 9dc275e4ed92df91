"""The optimizer of Miyauchi et al. (2022)."""
