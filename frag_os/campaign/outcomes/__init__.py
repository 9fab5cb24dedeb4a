"""A campaign's responses as tables, and the checks that are made on them."""
