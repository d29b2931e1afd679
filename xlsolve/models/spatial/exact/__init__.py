"""The exact method: the market as a network, an interior-point approach, an exact finish, and the lowest prices."""
