"""The results that a cube holds, and what follows from Pf without more samples."""
