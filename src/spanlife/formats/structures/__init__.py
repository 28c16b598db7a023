"""What finite-element programs export, and recorded ground motions."""

__all__: list[str] = []
