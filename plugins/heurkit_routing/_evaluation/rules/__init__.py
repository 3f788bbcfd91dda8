"""What a route must keep to besides its times: route rules, and the vetoes of constraints."""
