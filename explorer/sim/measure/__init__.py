"""From runs to numbers: plans, the two methods, and their intervals."""
