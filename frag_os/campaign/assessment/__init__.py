"""What is found from a building before a campaign: its modes, pushovers and capacity, and single analyses."""
