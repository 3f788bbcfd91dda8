"""The rules of an instance: the built-in ones that it uses, and those that a config lists."""

from heurkit_routing._model.entity import build_in
from heurkit_routing._rules.alternatives import Alternatives
from heurkit_routing._rules.backhauls import Backhauls
from heurkit_routing._rules.order import StopOrder
from heurkit_routing._rules.prizes import Prizes
from heurkit_routing._rules.reloads import Reloads
from heurkit_routing._rules.shipments import Shipments

_WITH_FIELDS = Shipments(), Prizes(), Alternatives(), Reloads(), StopOrder(), Backhauls()

for _rule in _WITH_FIELDS:
    build_in(_rule.fields())
