"""What all studies share: one Gainsmith process, a reader of results, pulls and bounded figures."""
