"""Claude, behind the interface that the repair loop asks for advice."""
