"""Starting a host, and giving it our commands."""
