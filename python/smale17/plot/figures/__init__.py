"""The drawing. Only this package imports matplotlib."""
