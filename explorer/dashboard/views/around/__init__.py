"""What stands around every tab: the header, the sidebar and the verdict."""
