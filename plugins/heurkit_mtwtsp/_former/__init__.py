"""Code that exists only for what earlier releases stored, or were subclassed with."""
