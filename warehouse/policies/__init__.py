"""Adding, listing and removing pension policies, and the slips that are made in them."""
