"""What Epifan keeps on disk. It changes or deletes nothing that it cannot prove it made."""
