"""The path through the built-in lessons: the names of each course's lessons, in the order of their files."""

COURSES = {
    "Start from the beginning": ("growth", "herd", "flatten"),
    "Luck and worst cases": ("noise", "fading", "ceilings", "bounds"),
    "Looking ahead": ("endemic", "forecast", "fizzle"),
    "Choosing what to do": ("vaccines", "triggers"),
}
