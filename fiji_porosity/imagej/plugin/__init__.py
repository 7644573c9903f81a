"""The jar that gives an ordinary Fiji or ImageJ the menu, and the Python that it starts."""
