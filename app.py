"""The dashboard: ``python app.py`` serves it, and ``app:server`` is its WSGI entry."""

if __name__ == "__main__":
    from components.commands.main import main

    raise SystemExit(main())

# A spawned process reads this file again, under this name, and has no use for the app.
if __name__ != "__mp_main__":
    from components.page.environment import app_from_environment

    app = app_from_environment()
    server = app.server
