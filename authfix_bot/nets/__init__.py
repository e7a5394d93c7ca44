"""Guarded Petri nets and the check between them. Knows no Java."""
