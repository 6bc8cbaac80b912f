"""The dashboard for a WSGI server, which has variables where the command has flags."""

import os

from dash import Dash

from components.kit.addresses import page_address
from components.kit.errors import UserError
from components.page import own_lessons
from components.page.dash_app import create_app
from components.teaching import course


def app_from_environment() -> Dash:
    """Return the dashboard. SUBSETLAB_LESSONS and SUBSETLAB_URL stand for the flags."""
    if folder := os.environ.get("SUBSETLAB_LESSONS"):
        course.adopt(own_lessons.load(folder))
    try:
        url = page_address(given) if (given := os.environ.get("SUBSETLAB_URL")) else None
    except ValueError as error:
        raise UserError(f"SUBSETLAB_URL: {error}.") from None
    return create_app(url)
