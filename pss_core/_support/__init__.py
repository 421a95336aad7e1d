"""What every part of the package leans on. Nothing here knows the model."""
