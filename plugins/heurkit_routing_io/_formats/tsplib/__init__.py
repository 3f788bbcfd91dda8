"""TSPLIB and VRPLIB."""
