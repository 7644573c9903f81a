"""Getting a command's options, from a dialog or a macro."""
