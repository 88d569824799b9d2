"""Restoring images with salt-and-pepper noise. docs/images.md describes it."""
