"""One module a page. Dash imports them; importing one elsewhere would register it twice."""
