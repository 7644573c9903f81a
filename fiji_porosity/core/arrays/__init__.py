"""The one toolbox for images as arrays. It knows nothing of cement."""
