"""Model specs: what they may say (`schema` and its sections) and how they are read (`files`)."""
