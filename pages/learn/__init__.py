"""Six short lessons."""

from components.page import TextPage
from pages.learn.layout import layout

PAGE = TextPage("/learn", "Lessons", "Six short lessons", layout)
