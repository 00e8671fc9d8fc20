"""The VRPLIB format, which extends TSPLIB's."""
