"""This package makes buildings of the models that users have written themselves."""
