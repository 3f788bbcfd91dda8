"""Alternatives: groups of stops of which one is served, as in the generalized VRP."""

from collections import defaultdict

from heurkit_routing import Kind, Requests, Rule, field


class Alternatives(Rule):
    """Of the stops with the same `one_of`, exactly one is served."""

    kind = "alternatives"
    stop_fields = (
        field(
            "one_of", Kind.ID, "A group of stops, of which exactly one is served.", is_reported=True
        ),
    )

    def shape(self, requests: Requests) -> None:
        groups = defaultdict[str, list[int]](list)
        for node, stop in requests.having("one_of"):
            if stop.one_of != "":
                groups[str(stop.one_of)].append(node)
        for nodes in groups.values():
            requests.choose_one(nodes)
