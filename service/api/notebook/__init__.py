"""What epifan.py offers to notebooks, but for what the pages show: the calls, presets and terms, and tidy tables."""
