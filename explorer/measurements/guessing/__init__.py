"""The rules that complete a layout. ``docs/reference/tables.md`` states each of them."""
