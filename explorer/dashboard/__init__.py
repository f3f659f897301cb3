"""The page: one state object, the views that show it, and what all visitors share."""
