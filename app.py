"""The dashboard: ``python app.py`` serves it, and ``app:server`` is its WSGI entry."""

from components.commands.main import main
from components.page.dash_app import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    raise SystemExit(main(server=server))
