"""The one list of the kinds of evidence."""

from pkgutil import resolve_name

from spanlife.bridge.evidence._declaration import Kind

# In the order in which they update a case.
KINDS: list[Kind] = [
    resolve_name("spanlife.bridge.evidence.cores._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.steel_tests._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.survey._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.fatigue_tests._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.prestress._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.load_test._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.counts._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.sensors._kind:KIND"),
    resolve_name("spanlife.bridge.evidence.strain._kind:KIND"),
]
KIND_OF_CAMPAIGN = {kind.campaign.name: (kind, kind.campaign) for kind in KINDS if kind.campaign}
FINDINGS_OF_KINDS = [kind.code(kind.findings) for kind in KINDS if kind.findings]
