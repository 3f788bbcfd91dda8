"""What a route must keep to besides its times: capacity, skills, limits and constraints."""
