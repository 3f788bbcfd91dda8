"""Neighborhoods for one vehicle that go by the costs of legs, and leave windows to the price."""
