"""The lessons, and teachers' own exercises."""

from components.page import TextPage
from pages.learn.layout import layout
from pages.learn.routes import routes

PAGE = TextPage("/learn", "Lessons", "Short lessons, and exercises of your own", layout, routes)
