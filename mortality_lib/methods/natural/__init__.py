"""Natural mortality predicted from life history."""
