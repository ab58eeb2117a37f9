"""The bundled English model and its card."""
