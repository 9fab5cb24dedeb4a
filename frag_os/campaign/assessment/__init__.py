"""This package finds a building's modes, pushovers and capacity before a campaign, and runs single analyses."""
