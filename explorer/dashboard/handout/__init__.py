"""The page as one file that needs no server. ``assets/handout`` answers it in the browser."""
