"""The keys of mortality, fertility and migration. Age models add their own."""
