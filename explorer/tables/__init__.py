"""Tables of text cells, from files and DataFrames. Nothing here knows what they mean."""
