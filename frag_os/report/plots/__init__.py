"""Each plot is a function that draws on a new matplotlib figure, or on the axes `ax`, and returns the figure."""
