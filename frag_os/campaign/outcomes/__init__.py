"""This package tabulates a campaign's responses, and checks them."""
