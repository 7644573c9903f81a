"""The contrast method: a cut between the greys of resin and hydrates."""
