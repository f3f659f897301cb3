"""All use of other libraries' private parts by the page. tests/test_private.py checks each."""
