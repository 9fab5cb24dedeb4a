"""Buildings from models that users have written themselves."""
