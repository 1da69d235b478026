"""One save, worked out before anything on disk is touched."""
