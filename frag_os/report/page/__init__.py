"""The HTML report: what each section holds, its templates, and the writing of its files."""
