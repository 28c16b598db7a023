"""The girder, its sections and joints, their materials, and the losses of prestress."""

__all__: list[str] = []
