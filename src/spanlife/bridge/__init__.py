"""The fatigue study: how long the tendons in the joints of a bridge last."""

__all__: list[str] = []
