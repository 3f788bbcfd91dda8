"""How the giant tour divides into routes: one route, or one for each vehicle."""
