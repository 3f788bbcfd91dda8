"""Prizes: stops that are served only if they pay."""

from heurkit_routing import Kind, Requests, Rule, field


class Prizes(Rule):
    """A stop with a prize is optional, and skipping it adds the prize to the cost."""

    kind = "prizes"
    stop_fields = (
        field(
            "prize",
            Kind.NUMBER,
            "Makes the stop optional. Skipping it adds this to the cost.",
            unit="that of the objective",
            section="PRIZE_SECTION",
            is_reported=True,
        ),
    )

    def shape(self, requests: Requests) -> None:
        for node, stop in requests.having("prize"):
            requests.make_optional(node, stop.prize)
