"""What every question needs of a running front: its sizes, its fate and pictures of it."""
