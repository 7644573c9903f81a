"""The specimen's surface, and the mounting resin beyond it."""
