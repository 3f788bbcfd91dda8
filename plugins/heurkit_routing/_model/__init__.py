"""The statement of a routing problem: stops, vehicles and roads."""
